"""One board with its parts, as its stored settings describe it."""

from tiltfw import curve, measure
from tiltfw.common.faults import Fault
from tiltfw.drivers import ds3231, inputs
from tiltfw.drivers.memory import Memory
from tiltfw.policy import clamp
from tiltfw.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeAlias

    from tiltfw.drivers.accelerometer import Accelerometer
    from tiltfw.drivers.bridge import Bridge
    from tiltfw.drivers.bus import Bus
    from tiltfw.drivers.servo import Servo
    from tiltfw.settings.schema import Settings
    from tiltfw.store import Record

    Motor: TypeAlias = Servo | Bridge

_GPS_TIME_LASTS_S = 3 * 86400  # on the chip's own clock


class Unit:
    def __init__(
        self,
        values: "Settings",
        motor: "Motor",
        bus: "Bus",
        sensor: "Accelerometer",
        calibration: "Record | None",
    ) -> None:
        self.settings, self.calibration = values, calibration
        self.motor, self.bus, self.sensor = motor, bus, sensor
        self.state, self.memory = State(), Memory()
        self.last_time: int | None = None  # for the log of a crash, which must not touch the bus
        self.contacts = {
            name: inputs.Contact(values[name + "_pin"], name == "storm")
            for name in ("storm", "snow")
            if values[name + "_pin"] is not None
        }

    def tilt(self, urgent: bool = False) -> float:
        """Raises Fault."""
        g = measure.gravity(self.sensor, urgent)
        if not self.calibration:
            raise Fault("uncalibrated")
        return curve.tilt_of(self.calibration, g)

    def limits(self) -> tuple[float, float]:
        """The mount's range, narrowed to what calibration has proved."""
        low, high = self.calibration["range"] if self.calibration else (-90, 90)
        return clamp(self.settings["min_tilt"], low, high), clamp(
            self.settings["max_tilt"], low, high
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
