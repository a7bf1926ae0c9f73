"""Runs on CPython and on MicroPython: every tilt of every mode, as the firmware computes them."""

from tiltfw.common import dates
from tiltfw.sun import schedule

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.settings.schema import Settings


def all_tilts(values: "Settings") -> dict[str, list[float]]:
    days = {
        "daily": list(range(1, 366)),
        "monthly": list(dates.DAYS_BEFORE[1:]),
        "seasonal": [
            dates.parse_month_day(start) for start in dates.season_starts(values["seasons"])
        ],
        "yearly": [1],
    }
    return {
        mode: [float(schedule.target(values, mode, day)) for day in days[mode]] for mode in days
    }
