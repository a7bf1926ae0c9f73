"""A storm warning from the broker: when it ends, by a clock that may be in doubt."""

from tiltfw.common import dates
from tiltfw.common.checks import Invalid
from tiltfw.network.words import DIGITS, from_unix, words_of
from tiltfw.station import storm_warning

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.station.station import Station

_LATEST_TIME_S = 100 * 365 * dates.DAY_S


def parse_warning(text: str) -> int | None:
    """[@TAG] END, as seconds since 2000; or None for "off". END is Unix time or ISO 8601."""
    end = " ".join(words_of(text.upper()))
    if end == "OFF":
        return None
    try:
        return from_unix(end) or _from_iso(end)
    except ValueError:
        raise Invalid("a warning must be its end with a zone, as in 2030-06-21T18:00Z, or off")


def _from_iso(text: str) -> int:
    """The seconds may be left out, but not the zone. Raises ValueError."""
    seconds, zone = ":00", text[16:]
    if zone[:1] == ":":
        seconds, zone = zone[:3], zone[3:]
        if zone[:1] in (".", ","):
            zone = zone[1:].lstrip(DIGITS)
    local = dates.from_iso(text[:16].replace(" ", "T") + seconds + "Z")
    zone = zone.strip().replace(":", "")
    if zone in ("Z", "UTC"):
        return local
    if len(zone) not in (3, 5) or zone[0] not in "+-":
        raise ValueError(text)
    offset_s = dates.from_iso("2000-01-01T%s:%s:00Z" % (zone[1:3], zone[3:] or "00"))
    return local + offset_s if zone[0] == "-" else local - offset_s


def warn(station: "Station", until: int | None) -> None:
    """A warning's age does not matter: late is safe."""
    now, longest_s = station.clock.now(), storm_warning.LONGEST_WARNING_S
    if until is not None and now is not None:
        # While the clock and network time disagree, either may be right, so the longer stow wins.
        lengths = (until - now, until - now - station.memory.network_ahead_s)
        possible = [length_s for length_s in lengths if 0 < length_s <= longest_s]
        if not possible:
            problem = "has ended already" if until <= now else "ends over three days ahead"
            raise Invalid(
                "the warning %s by the board's clock, at %s" % (problem, dates.to_iso(now))
            )
        until = now + max(possible)
    elif until is not None:
        from tiltfw.decide.timing import TIMER_ERROR  # never beside TLS, which needs a date

        if not 0 < until < _LATEST_TIME_S:
            raise Invalid("a warning must end within the next three days")
        longest_s = int(longest_s * (1 - TIMER_ERROR))
    storm_warning.begin(station, until, longest_s)
