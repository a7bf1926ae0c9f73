"""One round of the job: look, move if that is needed and allowed, and record what changed."""

from tiltfw import log, policy, seating
from tiltfw.faults import Fault
from tiltfw.motion import Move
from tiltfw.survey import Survey

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.unit import Unit

_RECHECK_S = 4 * policy.HOUR_S  # while something is wrong
_MAX_FAILURES = 10  # the wait has long stopped growing


def tend(
    unit: "Unit", is_wanted: "Callable[[], bool]", ordered: bool = False
) -> tuple[Survey, int]:
    """Returns what was seen, and the seconds until the next round is due.

    A move stops if `is_wanted()`. If a person has just `ordered` it, it skips the wait after
    a failure.
    """
    seen = Survey(unit)
    wait_s = _move_if_due(unit, seen, is_wanted, ordered)
    if seen.reason != "storm" and unit.storm_contact_closed():
        seen = Survey(unit)  # it arrived during the move
        wait_s = _move_if_due(unit, seen, is_wanted, ordered)
    fault = seen.fault
    if fault != unit.state.values["fault"]:
        _log(seen, "fault" if fault else "cleared", fault or unit.state.values["fault"])
    unit.state.change(fault=fault, reason=seen.reason)
    waits = [policy.until_tomorrow_s(seen.now), wait_s]
    # A closed contact wakes the board when it opens; only an open one needs timing.
    waits += [
        seen.shelter_s[name] for name, contact in unit.contacts.items() if not contact.closed()
    ]
    if seen.urgent and seen.tilt is None and fault != "uncalibrated":
        waits.append(policy.HOUR_S // 2)
    elif fault == "swaying":
        waits.append(policy.HOUR_S)
    elif fault and fault != "uncalibrated":
        waits.append(_RECHECK_S)
    return seen, min(wait for wait in waits if wait)


def _move_if_due(unit: "Unit", seen: Survey, is_wanted: "Callable[[], bool]", ordered: bool) -> int:
    """Returns the seconds until the move may go on, or 0 if none is waiting."""
    state, memory = unit.state, unit.memory
    if seen.tilt is None or not seen.may_move:
        return 0
    if abs(seen.target - seen.tilt) <= unit.settings["deadband"]:
        state.change(failures=0, move_fault=None)
        return 0
    new_storm = seen.reason == "storm" and state.values["reason"] != "storm"
    if state.values["failures"] and not (ordered or new_storm):
        if memory.age_s("tried") is None:  # the power was cut, perhaps by the motor itself
            memory.mark("tried")
        wait_s = policy.retry_wait_s(state.values["failures"], seen.urgent)
        if (wait_s := wait_s - (memory.age_s("tried") or 0)) > 0:
            return wait_s
    return _move(unit, seen, seen.tilt, is_wanted)


def _move(unit: "Unit", seen: Survey, tilt: float, is_wanted: "Callable[[], bool]") -> int:
    state, settings, calibration = unit.state, unit.settings, unit.calibration
    assert calibration
    heat_ms, max_run_ms = _heat_ms(unit), settings["max_run_s"] * 1000
    cooling_s = int(settings["max_run_s"] * 100 / settings["duty_percent"])

    def give_way(motor_ms: int) -> bool:
        if seen.urgent:
            return seen.reason != "storm" and is_wanted()
        return heat_ms + motor_ms >= max_run_ms or unit.storm_contact_closed() or is_wanted()

    if give_way(0):
        return cooling_s
    # The move is written down as failed before it begins: a brownout leaves no other trace.
    outcome = {name: state.values[name] for name in ("failures", "move_fault", "servo")}
    failures = min(outcome["failures"] + 1, _MAX_FAILURES)
    leap_deg = unit.seat_servo(tilt)
    state.change(failures=failures, move_fault="reset-in-move", reason=seen.reason)
    unit.memory.mark("tried")
    move, wait_s = Move(unit.motor, unit.sensor, calibration, tilt, seen.urgent), cooling_s
    try:
        if move.go(seen.target, settings["deadband"], give_way, leap_deg):
            wait_s = 0
            outcome.update({"failures": 0, "move_fault": None})
    except Fault as fault:
        outcome.update({"failures": failures, "move_fault": fault.name})
        wait_s = policy.retry_wait_s(failures, seen.urgent)
    except KeyboardInterrupt:
        outcome["servo"] = None
        state.change(**outcome)
        raise
    if outcome["move_fault"] == "runaway" and unit.motor.pulse_us:
        outcome["servo"] = seating.after_runaway(outcome["servo"], unit.motor.pulse_us)
    elif move.servo and outcome["move_fault"] != "reversed":
        outcome["servo"] = move.servo
    unit.memory.mark("heat", heat_ms + move.motor_ms)
    state.change(**outcome)
    seen.tilt = move.tilt
    if abs(move.tilt - tilt) > settings["deadband"] or not wait_s:
        _log(seen, "stopped" if wait_s else "moved", seen.reason)
    return wait_s


def _heat_ms(unit: "Unit") -> int:
    """Motor time that rest has not yet made up for."""
    cooled_ms = (unit.memory.age_s("heat") or 0) * 10 * unit.settings["duty_percent"]
    return max(int(unit.memory.value("heat") - cooled_ms), 0)


def _log(seen: Survey, event: str, detail: str) -> None:
    report = seen.report()
    log.add(seen.now, event, detail, report["target"], report["tilt"])
