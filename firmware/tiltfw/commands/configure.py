"""Commands that store the time and the calibration."""

from tiltfw import RELEASE_YEAR, calibration, log, store
from tiltfw.commands import parse_record
from tiltfw.common import dates
from tiltfw.common.checks import Invalid, invalid
from tiltfw.drivers import ds3231

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.controller import Board


def do_clock(board: "Board", argument: str) -> object:
    unit = board.require_unit()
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


def do_calibration(board: "Board", argument: str) -> object:
    unit = board.require_unit()
    if argument:
        record = calibration.validate(parse_record(argument))
        for part in ("actuator", "sensor"):
            if record[part] != unit.settings[part]:
                raise invalid(part, record[part], "the one in the settings")
        unit.state.change(servo=None, failures=0, move_fault=None)
        store.save("calibration", calibration.FORMAT, record)
        unit.calibration = record
        log.add(unit.now(), "calibrated", record["actuator"])
    return {"calibration": unit.calibration}
