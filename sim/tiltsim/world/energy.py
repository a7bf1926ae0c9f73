"""What the controller itself uses. The currents are assumptions, not measurements."""

from dataclasses import dataclass

SUPPLY_V = 5.0
CONVERTER_EFFICIENCY = 0.85
GPS_MA = 45.0
MOTOR_WATTS = {"servo": 6.0, "linear": 36.0}


@dataclass(frozen=True)
class Currents:
    """At 5 V, with the clock, the idle motor driver and the converter's own draw."""

    sleep_ma: float
    awake_ma: float

    def changed(self, sleep_ma: float | None, awake_ma: float | None) -> "Currents":
        return Currents(
            self.sleep_ma if sleep_ma is None else sleep_ma,
            self.awake_ma if awake_ma is None else awake_ma,
        )


BOARDS = {
    "dev": Currents(sleep_ma=12, awake_ma=60),  # its regulator, USB chip and LEDs never sleep
    "low-power": Currents(sleep_ma=0.3, awake_ma=45),
}


@dataclass
class Usage:
    asleep_s: float = 0
    awake_s: float = 0
    motor_s: float = 0
    parts_ma_s: float = 0  # the accelerometer, the GPS and the radio, whenever they are left on

    def kwh(self, currents: Currents, motor_watts: float) -> dict[str, float]:
        joules_per_ma_s = SUPPLY_V / 1000 / CONVERTER_EFFICIENCY
        joules = {
            "asleep": self.asleep_s * currents.sleep_ma * joules_per_ma_s,
            "awake": (self.awake_s * currents.awake_ma + self.parts_ma_s) * joules_per_ma_s,
            "motor": self.motor_s * motor_watts,
        }
        return {name: value / 3.6e6 for name, value in joules.items()}
