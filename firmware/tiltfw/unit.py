"""One board with its parts, as its stored settings describe it."""

import os
import sys

from tiltfw import calibration, measure, pins, seating, settings, store
from tiltfw.drivers import ds3231, inputs
from tiltfw.drivers.accelerometer import Adxl345, Mpu6050
from tiltfw.drivers.bus import Bus
from tiltfw.drivers.gpio import hold_low
from tiltfw.drivers.memory import Memory
from tiltfw.drivers.motor import Bridge, Servo
from tiltfw.faults import Fault
from tiltfw.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.drivers.motor import Motor
    from tiltfw.settings import Settings

_GPS_TIME_LASTS_S = 3 * 86400  # on the chip's own clock


def load_settings() -> "Settings | None":
    """The stored settings. Ones that came with this release are taken in first, so that
    firmware and settings change together or not at all."""
    delivered = sys.path[0] + "/settings.new"
    values = store.read(delivered, settings.FORMAT, settings.validate)
    if values:
        store.save("settings", settings.FORMAT, values)
        os.remove(delivered)
    return values or store.load("settings", settings.FORMAT, settings.validate)


class Unit:
    def __init__(self, values: "Settings") -> None:
        self.settings = values
        self.last_time: int | None = None  # for the log of a crash, which must not touch the bus
        first, second = (values[name] for name in pins.MOTOR_PINS[values["actuator"]])
        self.motor: Motor = (Servo if values["actuator"] == "servo" else Bridge)(first, second)
        if values["gps_power_pin"] is not None:
            hold_low(values["gps_power_pin"])
        self.contacts = {
            name: inputs.Contact(values[name + "_pin"], name == "storm")
            for name in ("storm", "snow")
            if values[name + "_pin"] is not None
        }
        self.bus = Bus(values["sda_pin"], values["scl_pin"])
        chip = Mpu6050 if values["sensor"] == "mpu6050" else Adxl345
        self.sensor = chip(self.bus, settings.sensor_address(values))
        self.state, self.memory = State(), Memory()
        stored = store.load("calibration", calibration.FORMAT, calibration.validate)
        fits = stored and all(stored[part] == values[part] for part in ("actuator", "sensor"))
        self.calibration = stored if fits else None

    def tilt(self, urgent: bool = False) -> float:
        """Raises Fault."""
        g = measure.gravity(self.sensor, urgent)
        if not self.calibration:
            raise Fault("uncalibrated")
        return calibration.tilt_of(self.calibration, g)

    def seat_servo(self, tilt: float) -> float | None:
        """Choose a servo's first pulse. Returns the leap to allow it, or None without a servo."""
        if not (isinstance(self.motor, Servo) and self.calibration):
            return None
        state = self.state.values
        was_cut = state["move_fault"] == "reset-in-move"
        self.motor.pulse_us, leap = seating.first_pulse(
            self.calibration, tilt, state["servo"], was_cut
        )
        return leap

    def limits(self) -> tuple[float, float]:
        """The mount's range, narrowed to what calibration has proved."""
        low, high = self.calibration["range"] if self.calibration else (-90, 90)
        return min(max(self.settings["min_tilt"], low), high), max(
            min(self.settings["max_tilt"], high), low
        )

    def clock(self) -> int | None:
        """The DS3231's time, if it can be trusted."""
        return ds3231.read(self.bus) if self.settings["clock"] == "ds3231" else None

    def now(self) -> int | None:
        """Seconds since 2000, from the clock or else from a recent GPS fix."""
        now, age_s = self.clock(), self.memory.age_s("utc")
        if now is None and age_s is not None and age_s < _GPS_TIME_LASTS_S:
            now = self.memory.value("utc") + age_s
        self.last_time = now
        return now

    def battery_volts(self) -> float | None:
        pin = self.settings["battery_pin"]
        return None if pin is None else inputs.battery_volts(pin, self.settings["battery_divider"])

    def storm_contact_closed(self) -> bool:
        return "storm" in self.contacts and self.contacts["storm"].closed()

    def shelter_s(self, name: str) -> int:
        """How much longer the "storm" or "snow" position must be kept: 0 once it is calm."""
        if name not in self.contacts:
            return 0
        # After a power cut, nobody knows how long it has been calm.
        unknown = self.memory.age_s(name) is None and self.state.values["reason"] == name
        if self.contacts[name].closed_lately() or unknown:
            self.memory.mark(name)
        age_s = self.memory.age_s(name)
        return 0 if age_s is None else max(int(self.settings["calm_minutes"] * 60) - age_s, 0)

    def rest(self) -> None:
        self.motor.stop()
        self.sensor.sleep()
