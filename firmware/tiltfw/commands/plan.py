"""The board's own tilts, for the host to check."""

from tiltfw import policy
from tiltfw.commands import parse_whole
from tiltfw.common import dates
from tiltfw.common.checks import invalid
from tiltfw.drivers import power
from tiltfw.sun import schedule

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.controller import Board


def do_plan(board: "Board", argument: str) -> object:
    unit = board.require_unit()
    values = policy.relocate(unit.settings, unit.state.values["fix"])[0]
    mode, _, month_text = argument.partition(" ")
    if mode == "daily":
        month = parse_whole("the month", month_text, 1, 12)
        days = list(range(dates.DAYS_BEFORE[month - 1] + 1, dates.DAYS_BEFORE[month] + 1))
    elif argument == "monthly":
        days = list(dates.DAYS_BEFORE[1:])
    elif argument == "seasonal":
        days = [dates.parse_month_day(start) for start in dates.season_starts(values["seasons"])]
    elif argument == "yearly":
        days = [1]
    else:
        raise invalid("the mode", argument, "monthly, seasonal, yearly, or daily and a month")
    power.feed()
    return {"tilts": [round(schedule.target(values, mode, day), 2) for day in days]}
