"""One attempt at a move, with its bookkeeping: failures and the duty limit."""

from tiltfw import policy, seating
from tiltfw.common.faults import Fault
from tiltfw.motion import Move

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.survey import Survey
    from tiltfw.unit import Unit


_MAX_FAILURES = 10  # the wait has long stopped growing


def attempt(unit: "Unit", seen: "Survey", tilt: float, is_wanted: "Callable[[], bool]") -> int:
    """Returns the seconds until the move may go on, or 0 if it has arrived."""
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
    leap_deg = seating.seat(unit, tilt)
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
    return wait_s


def _heat_ms(unit: "Unit") -> int:
    """Motor time that rest has not yet made up for."""
    cooled_ms = (unit.memory.age_s("heat") or 0) * 10 * unit.settings["duty_percent"]
    return max(int(unit.memory.value("heat") - cooled_ms), 0)
