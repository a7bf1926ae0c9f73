"""From the stored settings to a unit."""

import os
import sys

from tiltfw import calibration, store
from tiltfw.drivers.accelerometer import Adxl345, Mpu6050
from tiltfw.drivers.bus import Bus
from tiltfw.drivers.gpio import hold_low
from tiltfw.settings import pins
from tiltfw.settings import schema as settings
from tiltfw.settings.parts import sensor_address
from tiltfw.unit import Unit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.settings.schema import Settings
    from tiltfw.unit import Motor


def load_unit() -> Unit | None:
    values = _load_settings()
    if not values:
        return None
    motor = _stopped_motor(values)
    if values["gps_power_pin"] is not None:
        hold_low(values["gps_power_pin"])
    bus = Bus(values["sda_pin"], values["scl_pin"])
    chip = Mpu6050 if values["sensor"] == "mpu6050" else Adxl345
    stored = store.load("calibration", calibration.FORMAT, calibration.validate)
    fits = stored and all(stored[part] == values[part] for part in ("actuator", "sensor"))
    return Unit(values, motor, bus, chip(bus, sensor_address(values)), stored if fits else None)


def _stopped_motor(values: "Settings") -> "Motor":
    first, second = (values[name] for name in pins.MOTOR_PINS[values["actuator"]])
    if values["actuator"] == "servo":
        from tiltfw.drivers.servo import Servo

        return Servo(first, second)
    from tiltfw.drivers.bridge import Bridge

    return Bridge(first, second)


def _load_settings() -> "Settings | None":
    """Settings that came with this release are taken in first, so that firmware and
    settings change together or not at all."""
    delivered = sys.path[0] + "/settings.new"
    values = store.read(delivered, settings.FORMAT, settings.validate)
    if values:
        store.save("settings", settings.FORMAT, values)
        os.remove(delivered)
    return values or store.load("settings", settings.FORMAT, settings.validate)
