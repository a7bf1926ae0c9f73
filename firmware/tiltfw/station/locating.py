"""Taking the date and the position from the GPS."""

from tiltfw.common.dates import DAY_S
from tiltfw.decide.position import distance_km, relocate
from tiltfw.drivers import gps
from tiltfw.place import nmea

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.station.station import Station

_PATIENCE_S = 120
_MOVED_KM = 25  # less is not worth a write to flash
_MAX_JUMP_S = 2 * DAY_S  # from a clock that has run without a break
_FAULTS = ("gps-failed", "gps-no-fix", "gps-date")


def listen(station: "Station", seconds: int, done: "Callable[[bytes], bool]") -> None:
    rx_pin, tx_pin, power_pin = (station.settings["gps_%s_pin" % p] for p in ("rx", "tx", "power"))
    gps.listen(rx_pin, tx_pin, power_pin, seconds, done)


def refresh(station: "Station", give_way: "Callable[[], bool]") -> None:
    station.timers.mark("gps")  # first, so that a hang or an error is not repeated at once
    fix = _steady_fix(station, give_way)
    if fix is None and give_way():
        station.timers.forget("gps")
        return
    fault = _accept(station, *fix) if fix else "gps-no-fix"
    for name in _FAULTS:
        station.note(name, name == fault)


def _steady_fix(
    station: "Station", give_way: "Callable[[], bool]"
) -> tuple[int, float, float] | None:
    """A fix that the one before it bears out."""
    fixes: list[tuple[int, float, float]] = []

    def agree() -> bool:
        if len(fixes) < 2:
            return False
        before, after = fixes
        return 0 < after[0] - before[0] < 30 and distance_km(before[1:], after[1:]) < 5

    def done(line: bytes) -> bool:
        if fix := nmea.parse_fix(line):
            fixes[:] = fixes[-1:] + [fix]
        return agree() or give_way()

    listen(station, _PATIENCE_S, done)
    return fixes[-1] if agree() else None


def _accept(station: "Station", reported: int, latitude: float, longitude: float) -> str | None:
    """Keep the position and the time. Returns a fault's name if the time is not believed."""
    shown, known = station.clock.trusted(), station.state.values["fix"]
    now = nmea.undo_rollover(reported, shown)
    doubted = shown is not None and abs(now - shown) > _MAX_JUMP_S
    if not doubted:
        station.clock.set(now)
    if not known or distance_km(known, (latitude, longitude)) > _MOVED_KM:
        station.state.change(fix=[round(latitude, 2), round(longitude, 2)])
        model = relocate(station.settings, (latitude, longitude))[1]
        station.log("position", "%.2f %.2f %s" % (latitude, longitude, model))
    return "gps-date" if doubted else None
