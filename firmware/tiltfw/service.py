"""What `calibrate` and `doctor` need of the board: raw motor steps, and a look at each part."""

from tiltfw import dates, measure, motion, nmea
from tiltfw.drivers import led
from tiltfw.drivers.bus import Bus
from tiltfw.drivers.motor import Servo
from tiltfw.faults import Fault
from tiltfw.settings import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.store import Record
    from tiltfw.unit import Unit

_JOG_LIMIT_DEG = 25
_NO_LIMIT_DEG = 360
_LEAP_PUSHES = 4  # time enough for a loaded servo to cross its range


def centre(unit: "Unit") -> "Record":
    """Send a servo to its middle. It goes at full speed: nothing tells where it is."""
    if not isinstance(unit.motor, Servo):
        raise Invalid("only a servo has a centre")
    _check_safe(unit)
    unit.state.change(servo=None)
    unit.motor.pulse_us = Servo.CENTRE_US
    for _ in range(_LEAP_PUSHES):
        motion.push(unit.motor, unit.sensor, 0, _NO_LIMIT_DEG)
    return _pose(unit)


def jog(unit: "Unit", amount: int) -> "Record":
    """One bounded push in the motor's own units, then the sensor's raw reading."""
    motor = unit.motor
    _check_safe(unit)
    if isinstance(motor, Servo) and motor.pulse_us is None:
        if not unit.calibration:
            raise Invalid("the servo's position is unknown; centre it first")
        unit.seat_servo(unit.tilt())
    unit.state.change(servo=None)  # after this, its last pulse is no guide
    motion.push(motor, unit.sensor, amount, _JOG_LIMIT_DEG)
    pose = _pose(unit)
    pose["motor_ms"] = motor.duration_ms(amount)
    return pose


def _check_safe(unit: "Unit") -> None:
    if unit.shelter_s("storm"):
        raise Invalid("the storm contact has closed; wait for calm")
    measure.gravity(unit.sensor)  # nothing runs blind


def _pose(unit: "Unit") -> "Record":
    pulse_us = unit.motor.pulse_us if isinstance(unit.motor, Servo) else None
    return {"g": [round(g, 5) for g in measure.gravity(unit.sensor)], "pulse_us": pulse_us}


def probe(unit: "Unit") -> "Record":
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
        found["g"] = _pose(unit)["g"]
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
    from tiltfw.drivers import gps

    heard = {"lines": 0, "sentences": 0}

    def count(line: bytes) -> bool:
        heard["lines"] += bool(line)
        heard["sentences"] += nmea.fields(line) is not None
        return heard["sentences"] >= 3

    gps.listen(unit.settings, 4, count)
    return heard
