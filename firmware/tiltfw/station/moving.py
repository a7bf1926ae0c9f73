"""Whether a move may be tried now, and the books that are kept on it: failures and duty."""

from tiltfw.common.faults import Fault
from tiltfw.decide import timing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tiltfw.mount.move import Move
    from tiltfw.station.situation import Situation
    from tiltfw.station.station import Station

_MAX_FAILURES = 10  # the wait has long stopped growing
_BLIND_RETRY_S = 60
_FRESH_START_S = 90  # after a shorter pause, a stall goes on adding up


def move_if_needed(
    station: "Station", seen: "Situation", cause: int, is_wanted: "Callable[[], bool]"
) -> int:
    """Returns the seconds until the move may go on, or 0 if none is waiting."""
    state, before, target = station.state, seen.tilt, seen.target
    if before is None or target is None or not seen.may_move:
        return 0
    if abs(target - before) <= station.settings["deadband"]:
        state.change(failures=0, move_fault=None, paused=False)
        return 0
    is_new = seen.reason != state.values["reason"]
    if cause != timing.ORDERED and (wait_s := _until_retry_s(station, seen, is_new)):
        return wait_s
    if cause == timing.LOOKING and not is_new and seen.reason != "storm":
        return _cooling_s(station) if state.values["paused"] else 0
    wait_s = _attempt(station, seen, before, target, is_wanted)
    is_routine = seen.reason == "schedule" and seen.settings["mode"] == "hourly"
    has_moved = abs((seen.tilt or 0) - before) > station.settings["deadband"]
    if (has_moved or not wait_s) and (state.values["move_fault"] or not is_routine or is_new):
        seen.log("stopped" if wait_s else "moved", seen.reason)
    return wait_s


def _until_retry_s(station: "Station", seen: "Situation", is_new: bool) -> int:
    state, timers = station.state.values, station.timers
    wait_s = 0
    if not (state["paused"] or (is_new and seen.reason in ("storm", "warning"))):
        wait_s = timing.retry_wait_s(state["failures"], seen.urgent)
    # After a power cut, which the motor itself may have caused, the wait starts afresh.
    was_cut = timers.age_s("tried") is None or timers.value("tried")
    if was_cut and _cannot_write_down(station):
        wait_s = _BLIND_RETRY_S if seen.urgent else timing.retry_wait_s(1, False)
    if wait_s and timers.age_s("tried") is None:
        timers.mark("tried", True)
    return timers.left_s("tried", wait_s)


def _cannot_write_down(station: "Station") -> bool:
    """Then a failed move has left no trace. A full flash may or may not take the state."""
    faults = station.faults
    return "flash-failed" in faults or ("flash-full" in faults and not station.state.save())


def _cooling_s(station: "Station") -> int:
    return int(station.settings["max_run_s"] * 100 / station.settings["duty_percent"])


def _heat_ms(station: "Station") -> int:
    """Motor time that rest has not yet made up for."""
    cooled_ms = (station.timers.age_s("heat") or 0) * 10 * station.settings["duty_percent"]
    return max(int(station.timers.value("heat") - cooled_ms), 0)


def _attempt(
    station: "Station",
    seen: "Situation",
    tilt: float,
    target: float,
    is_wanted: "Callable[[], bool]",
) -> int:
    state, settings = station.state, station.settings
    heat_ms, move = _heat_ms(station), _prepare(station, tilt, seen.urgent)
    heading = 1 if target > tilt else -1
    if station.timers.left_s("unproven", _FRESH_START_S):
        move.unproven_ms = max(station.timers.value("unproven") * heading, 0)

    def is_hot() -> bool:
        return not seen.urgent and heat_ms + move.motor_ms >= settings["max_run_s"] * 1000

    def give_way() -> bool:
        return is_hot() or is_wanted() or (not seen.urgent and station.storm.needs_a_look())

    if give_way():
        state.change(paused=True)
        return _cooling_s(station) if is_hot() else 1
    # The move is written down as failed before it begins: a brownout leaves no other trace.
    outcome = {name: state.values[name] for name in ("failures", "move_fault", "servo")}
    failures = min(outcome["failures"] + 1, _MAX_FAILURES)
    state.change(
        failures=failures, move_fault="reset-in-move", reason=seen.reason, paused=False, heading=0
    )
    station.timers.mark("tried")
    station.timers.forget("unproven")
    try:
        if move.go(target, settings["deadband"], give_way):
            wait_s = 0
            outcome.update({"failures": 0, "move_fault": None})
        else:
            wait_s = _cooling_s(station) if is_hot() else 1
            station.timers.mark("unproven", move.unproven_ms * heading)
        outcome.update({"paused": wait_s > 0, "heading": move.heading})
    except Fault as fault:
        outcome.update({"failures": failures, "move_fault": fault.name})
        wait_s = timing.retry_wait_s(failures, seen.urgent)
    except KeyboardInterrupt:
        outcome.update({"servo": None, "paused": True})
        state.change(**outcome)
        raise
    outcome["servo"] = move.last_seat(outcome["servo"], outcome["move_fault"])
    station.timers.mark("heat", heat_ms + move.motor_ms)
    state.change(**outcome)
    seen.tilt = move.tilt
    return wait_s


def _prepare(station: "Station", tilt: float, urgent: bool) -> "Move":
    """Only the code for the motor that is fitted is loaded."""
    motor: Any = station.motor
    calibration, state = station.calibration, station.state.values
    assert calibration
    if calibration["actuator"] == "servo":
        from tiltfw.mount.servo_move import ServoMove

        return ServoMove(motor, station.gauge, calibration, tilt, state, urgent)
    from tiltfw.mount.actuator_move import ActuatorMove

    return ActuatorMove(motor, station.gauge, calibration, tilt, state["heading"], urgent)
