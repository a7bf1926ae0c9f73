"""A look at each part, for `suntilt doctor`."""

from tiltfw import measure, nmea
from tiltfw.common import dates
from tiltfw.common.faults import Fault
from tiltfw.drivers import gps, led
from tiltfw.drivers.bus import Bus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.controller import Board
    from tiltfw.store import Record
    from tiltfw.unit import Unit


def do_probe(board: "Board", _: str) -> "Record":
    unit = board.require_unit()
    settings = unit.settings
    unit.bus.reset()
    found: Record = {"bus_stuck": unit.bus.stuck, "addresses": [], "swapped": False}
    if not unit.bus.stuck:
        found["addresses"] = unit.bus.i2c.scan()
        if not found["addresses"]:
            found["swapped"] = bool(Bus(settings["scl_pin"], settings["sda_pin"]).i2c.scan())
            unit.bus.reset()
    found.update({"sensor_id": unit.sensor.identity(), "g": None, "sensor_fault": None})
    try:
        found["g"] = measure.gravity(unit.sensor)
    except Fault as fault:
        found["sensor_fault"] = fault.name
    found["time"] = dates.to_iso(unit.clock())
    found["closed"] = {name: contact.closed() for name, contact in unit.contacts.items()}
    found["battery_v"] = unit.battery_volts()
    found["gps"] = None if settings["gps_power_pin"] is None else _probe_gps(unit)
    if settings["led_pin"] is not None:
        led.blink(settings["led_pin"], 3)
    return found


def _probe_gps(unit: "Unit") -> "Record":
    heard = {"lines": 0, "sentences": 0}

    def count(line: bytes) -> bool:
        heard["lines"] += bool(line)
        heard["sentences"] += nmea.fields(line) is not None
        return heard["sentences"] >= 3

    gps.listen(unit.settings, 4, count)
    return heard
