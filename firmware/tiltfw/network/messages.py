"""What may be said to a board through the broker, and taking each message once."""

from binascii import crc32

from tiltfw.common import dates
from tiltfw.common.checks import Invalid
from tiltfw.common.faults import Fault
from tiltfw.station import orders
from tiltfw.station.reporting import LONGEST_WARNING_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.station.station import Station

_FROM_1970_TO_2000_S = 946684800
_REMEMBERED = 6


def take(station: "Station", box: str, payload: bytes | None) -> None:
    """The order and the note that it was taken go to flash in one write."""
    state, timers = station.state, station.timers
    taken = state.values["taken"] or []
    note: dict[str, object] = {"command": None, "refusal": None}  # rubbish is never repeated
    try:
        text = as_text(payload)
        mark = [box, text[0] == "@", crc32(text.encode())]
        if mark in taken:
            return
        verb, tilt = parse_command(text) if box == "command" else ("", None)
        until = None if verb else parse_warning(text)
        note.update({"command": text, "taken": taken[1 - _REMEMBERED :] + [mark]})
        if verb:
            orders.give(station, verb, tilt, True, **note)
            timers.mark("ordered")
        else:
            now = station.clock.now()
            latest = now + LONGEST_WARNING_S if now else 100 * 365 * dates.DAY_S
            if until is not None and not (now or 0) < until <= latest:
                raise Invalid("a warning must end within the next three days")
            state.change(storm_until=until, **note)
            timers.mark("warned")
        timers.forget("job")  # which makes it due
    except (Invalid, Fault) as refusal:
        note["refusal"] = refusal.args[0]
        state.change(**note)


def as_text(payload: bytes | None) -> str:
    line = (payload or b"").strip()
    if not line or min(line) < 32 or max(line) > 126:
        raise Invalid("a message must be one line of up to 64 plain characters")
    return line.decode()


def parse_command(text: str) -> tuple[str, float | None]:
    """[@TAG] move TILT, stow, stop or auto."""
    words = _words(text.lower())
    if len(words) == 1 and words[0] in ("stow", "stop", "auto"):
        return words[0], None
    if len(words) == 2 and words[0] == "move" and not words[1].strip("+-.0123456789"):
        try:
            return "move", float(words[1])
        except ValueError:
            pass
    raise Invalid("a command must be move TILT, stow, stop or auto")


def parse_warning(text: str) -> int | None:
    """[@TAG] END, as seconds since 2000; or None for "off". END is Unix time or RFC 3339."""
    end = "T".join(_words(text.upper()))
    if end == "OFF":
        return None
    if end.isdigit() and len(end) == 10:
        return int(end) - _FROM_1970_TO_2000_S
    zone = end[19:].lstrip(".0123456789")
    try:
        if zone == "Z":
            return dates.from_iso(end[:19] + "Z")
        if len(zone) == 6 and zone[0] in "+-":
            offset_s = dates.from_iso("2000-01-01T%s:00Z" % zone[1:])
            return dates.from_iso(end[:19] + "Z") + (offset_s if zone[0] == "-" else -offset_s)
    except ValueError:
        pass
    raise Invalid("a warning must be its end, such as 2030-06-21T18:00:00Z, or off")


def _words(text: str) -> list[str]:
    return text.split()[text[0] == "@" :]
