"""Taking the date and the position from the GPS, when they are due."""

from tiltfw import log, nmea, policy
from tiltfw.common import dates
from tiltfw.drivers import ds3231, gps
from tiltfw.survey import GPS_FAULTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.unit import Unit

_PATIENCE_S = 120
_MOVED_KM = 25  # less is not worth a write to flash
_MAX_JUMP_S = 2 * dates.DAY_S  # from a clock that has run without a break


def refresh(unit: "Unit", give_way: "Callable[[], bool]") -> None:
    clock, age_s = unit.clock(), unit.memory.age_s("gps")
    due_s = unit.settings["gps_days"] * dates.DAY_S
    if clock is None or unit.memory.value("gps"):
        due_s = 3 * policy.HOUR_S if unit.now() is None else 20 * policy.HOUR_S
    if (age_s is not None and age_s < due_s) or give_way():
        return
    fix = _steady_fix(unit, give_way)
    if fix is None and give_way():
        return
    fault = _accept(unit, *fix) if fix else "gps-no-fix"
    unit.memory.mark("gps", GPS_FAULTS.index(fault))


def _steady_fix(unit: "Unit", give_way: "Callable[[], bool]") -> tuple[int, float, float] | None:
    """A fix that the one before it bears out."""
    fixes: list[tuple[int, float, float]] = []

    def agree() -> bool:
        if len(fixes) < 2:
            return False
        before, after = fixes
        return 0 < after[0] - before[0] < 30 and policy.distance_km(before[1:], after[1:]) < 5

    def done(line: bytes) -> bool:
        if fix := nmea.parse_fix(line):
            fixes[:] = fixes[-1:] + [fix]
        return agree() or give_way()

    gps.listen(unit.settings, _PATIENCE_S, done)
    return fixes[-1] if agree() else None


def _accept(unit: "Unit", reported: int, latitude: float, longitude: float) -> str | None:
    """Keep the position and the time. Returns a fault's name if the time is not believed."""
    clock, known = unit.clock(), unit.state.values["fix"]
    now = nmea.undo_rollover(reported, clock)
    doubted = clock is not None and abs(now - clock) > _MAX_JUMP_S
    if not known or policy.distance_km(known, (latitude, longitude)) > _MOVED_KM:
        unit.state.change(fix=[round(latitude, 2), round(longitude, 2)])
        model = policy.relocate(unit.settings, (latitude, longitude))[1]
        log.add(clock or now, "position", "%.2f %.2f %s" % (latitude, longitude, model))
    if doubted:
        return "gps-date"
    unit.memory.mark("utc", now)
    if unit.settings["clock"] == "ds3231" and (clock is None or abs(now - clock) > 60):
        try:
            ds3231.write(unit.bus, now)
        except OSError:
            pass  # the time in RTC memory serves until the next fix
    return None
