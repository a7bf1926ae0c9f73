"""One round of the job: look, move if that is needed and allowed, and record what changed."""

from tiltfw import policy
from tiltfw.survey import Survey
from tiltfw.transient import Transient

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.unit import Unit

_RECHECK_S = 4 * policy.HOUR_S  # while something is wrong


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
        seen.log("fault" if fault else "cleared", fault or unit.state.values["fault"])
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
    before = seen.tilt
    wait_s = _attempt(unit, seen, before, is_wanted)
    if abs(seen.tilt - before) > unit.settings["deadband"] or not wait_s:
        seen.log("stopped" if wait_s else "moved", seen.reason)
    return wait_s


def _attempt(unit: "Unit", seen: Survey, tilt: float, is_wanted: "Callable[[], bool]") -> int:
    with Transient():
        from tiltfw.attempt import attempt

        return attempt(unit, seen, tilt, is_wanted)
