"""Position and time from a GPS receiver's RMC sentences."""

from tiltfw import RELEASE_YEAR
from tiltfw.common import dates

MAX_LINE = 120
_ROLLOVER_S = 1024 * 7 * dates.DAY_S


def fields(line: bytes) -> list[str] | None:
    """A sentence's fields, if it is whole and its checksum is right."""
    line = line[max(line.rfind(b"$"), 0) :].rstrip()
    if not 8 < len(line) <= MAX_LINE or line[:1] != b"$" or max(line) > 126:
        return None
    checksum = 0
    for byte in line[1:-3]:
        checksum ^= byte
    if line[-3:].upper() != ("*%02X" % checksum).encode():
        return None
    return line[1:-3].decode().split(",")


def parse_fix(line: bytes) -> tuple[int, float, float] | None:
    """Seconds since 2000, latitude and longitude, from any talker's RMC with a real fix."""
    parts = fields(line)
    if not parts or len(parts) < 10 or parts[0][2:] != "RMC" or parts[2] != "A":
        return None
    clock, date = parts[1][:6], parts[9]
    made_up = len(parts) > 12 and parts[12] in ("N", "E", "S", "M")
    # Receivers that have no date yet report 1980, where GPS time begins.
    if made_up or len(clock + date) != 12 or not (clock + date).isdigit() or date[4:] == "80":
        return None
    day, month, year, hour, minute, second = (
        int((date + clock)[i : i + 2]) for i in range(0, 12, 2)
    )
    try:
        now = dates.to_seconds(
            year + (1900 if year > 80 else 2000), month, day, hour, minute, second
        )
        position = _angle(parts[3], parts[4], "NS", 90), _angle(parts[5], parts[6], "EW", 180)
    except ValueError:
        return None
    return now, position[0], position[1]


def undo_rollover(reported: int, clock: int | None) -> int:
    """Old receivers run whole 1024-week cycles late. Add the cycles that bring the date
    nearest a trusted clock, and in any case past this firmware's release."""
    if clock is not None:
        reported += max((clock - reported + _ROLLOVER_S // 2) // _ROLLOVER_S, 0) * _ROLLOVER_S
    while reported < dates.to_seconds(RELEASE_YEAR, 1, 1, 0, 0, 0):
        reported += _ROLLOVER_S
    return reported


def _angle(text: str, side: str, sides: str, limit: int) -> float:
    whole, _, fraction = text.partition(".")
    if len(whole) < 3 or not (whole + fraction).isdigit() or len(side) != 1 or side not in sides:
        raise ValueError(text)
    minutes = float(text[len(whole) - 2 :])
    angle = int(whole[:-2][-4:]) + minutes / 60
    if minutes >= 60 or angle > limit:
        raise ValueError(text)
    return angle if side == sides[0] else -angle
