"""The console's commands. Each checks its argument before it changes anything."""

import json

from tiltfw import (
    RELEASE_YEAR,
    VERSION,
    calibration,
    dates,
    job,
    log,
    policy,
    schedule,
    service,
    settings,
    store,
)
from tiltfw.drivers import ds3231, power
from tiltfw.faults import Fault
from tiltfw.settings import Invalid, invalid
from tiltfw.survey import Survey, bare_report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tiltfw.controller import Board
    from tiltfw.unit import Unit

_LOG_PAGE = 10


def run(board: "Board", verb: str, argument: str) -> object:
    if verb not in COMMANDS:
        raise Invalid("%s is not a command; type help" % repr(verb)[:30])
    action, usage = COMMANDS[verb]
    if (argument and not usage) or (not argument and usage[:1] not in ("", "[")):
        raise Invalid(("usage: %s %s" % (verb, usage)).strip())
    return action(board, argument)


def _unit(board: "Board") -> "Unit":
    if board.unit is None:
        raise Fault("no-settings")
    return board.unit


def _value(text: str) -> "Any":
    """JSON, or else the bare word."""
    # Before 1.26, MicroPython loads JSON whose closing brackets are missing.
    if text.count("[") == text.count("]") and text.count("{") == text.count("}"):
        try:
            return int(text[2:], 16) if text[:2] == "0x" else json.loads(text)
        except ValueError:
            pass
    return text


def _whole(name: str, text: str, low: int, high: int) -> int:
    value = _value(text)
    settings.check_number(name, value, low, high)
    return int(value)


def _record(text: str) -> "dict[str, Any]":
    value = _value(text)
    if not (isinstance(value, dict) and all(isinstance(key, str) for key in value)):
        raise invalid("the argument", text, "a JSON object")
    return value


def _status(board: "Board", _: str) -> object:
    return Survey(board.unit).report() if board.unit else bare_report("no-settings")


def _set(board: "Board", argument: str) -> object:
    name, _, text = argument.partition(" ")
    changes = _record(argument) if argument[0] == "{" else {name: _value(text.strip())}
    values = board.unit.settings.copy() if board.unit else {}
    values.update(changes)
    store.save("settings", settings.FORMAT, settings.validate(values))
    if board.unit:
        board.unit.rest()
    board.load()
    log.add(_unit(board).now(), "settings", " ".join(sorted(changes))[:80])
    return changes


def _clock(board: "Board", argument: str) -> object:
    unit = _unit(board)
    if argument:
        try:
            now = dates.from_iso(argument)
        except ValueError:
            now = 0
        if dates.from_seconds(now)[0] < RELEASE_YEAR:
            raise invalid(
                "the time", argument, "UTC from %d on, as 2030-06-21T12:00:00Z" % RELEASE_YEAR
            )
        if unit.settings["clock"] == "none":
            raise Invalid("this board has no clock to set")
        try:
            ds3231.write(unit.bus, now)
        except OSError:
            raise Invalid("the DS3231 does not answer; check its wiring")
    return {"time": dates.to_iso(unit.now())}


def _hold(board: "Board", hold: float | str | None) -> object:
    unit = _unit(board)
    if hold is not None and not unit.calibration:
        raise Fault("uncalibrated")
    unit.state.change(hold=hold)
    return job.tend(unit, board.terminal.is_wanted, ordered=True)[0].report()


def _move(board: "Board", argument: str) -> object:
    tilt = _value(argument)
    settings.check_number("the tilt", tilt, *_unit(board).limits())
    return _hold(board, tilt)


def _plan(board: "Board", argument: str) -> object:
    unit = _unit(board)
    values = policy.relocate(unit.settings, unit.state.values["fix"])[0]
    mode, _, month_text = argument.partition(" ")
    if mode == "daily":
        month = _whole("the month", month_text, 1, 12)
        days = list(range(dates.DAYS_BEFORE[month - 1] + 1, dates.DAYS_BEFORE[month] + 1))
    elif argument == "monthly":
        days = list(dates.DAYS_BEFORE[1:])
    elif argument == "seasonal":
        days = [dates.parse_month_day(start) for start in settings.season_starts(values)]
    elif argument == "yearly":
        days = [1]
    else:
        raise invalid("the mode", argument, "monthly, seasonal, yearly, or daily and a month")
    power.feed()
    return {"tilts": [round(schedule.target(values, mode, day), 2) for day in days]}


def _calibration(board: "Board", argument: str) -> object:
    unit = _unit(board)
    if argument:
        record = calibration.validate(_record(argument))
        for part in ("actuator", "sensor"):
            if record[part] != unit.settings[part]:
                raise invalid(part, record[part], "the one in the settings")
        unit.state.change(servo=None, failures=0, move_fault=None)
        store.save("calibration", calibration.FORMAT, record)
        unit.calibration = record
        log.add(unit.now(), "calibrated", record["actuator"])
    return {"calibration": unit.calibration}


def _jog(board: "Board", argument: str) -> object:
    unit = _unit(board)
    return service.jog(
        unit, _whole("the amount", argument, -unit.motor.MAX_JOG, unit.motor.MAX_JOG)
    )


def _log(_: "Board", argument: str) -> object:
    return {"events": log.page(_whole("the start", argument or "0", 0, 9999), _LOG_PAGE)}


def _help(_: "Board", __: str) -> object:
    return {"commands": sorted((verb + " " + entry[1]).strip() for verb, entry in COMMANDS.items())}


# Command: (action, its argument; in brackets if optional)
COMMANDS: "dict[str, tuple[Any, str]]" = {
    "ping": (lambda board, _: {"firmware": "suntilt", "version": VERSION}, ""),
    "help": (_help, ""),
    "status": (_status, ""),
    "get": (lambda board, _: _unit(board).settings, ""),
    "set": (_set, "NAME VALUE"),
    "clock": (_clock, "[TIME]"),
    "move": (_move, "TILT"),
    "stow": (lambda board, _: _hold(board, "stow"), ""),
    "auto": (lambda board, _: _hold(board, None), ""),
    "plan": (_plan, "MODE [MONTH]"),
    "log": (_log, "[START]"),
    "probe": (lambda board, _: service.probe(_unit(board)), ""),
    "centre": (lambda board, _: service.centre(_unit(board)), ""),
    "jog": (_jog, "AMOUNT"),
    "calibration": (_calibration, "[JSON]"),
    "resume": (lambda board, _: {}, ""),
}
