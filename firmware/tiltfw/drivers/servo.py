"""A hobby servo behind a supply switch. An `amount` is a change of pulse, in microseconds."""

import time

from machine import PWM

from tiltfw.curve import CENTRE_US, PULSE_LIMITS_US, pulse_us
from tiltfw.drivers.gpio import hold_low, output
from tiltfw.policy import clamp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.store import Record

_FRAME_MS = 20


class Servo:
    MAX_DEG = 4.0  # a push
    MAX_JOG = 60
    _RAMP_US = 6  # a frame
    _START_MS = 120  # a digital servo must boot
    _SETTLE_FRAMES = 9
    _OVERTRAVEL_DEG = 2.5  # room for gear play and sensor drift at the ends

    def __init__(self, signal_pin: int, power_pin: int) -> None:
        self._signal_pin, self._power_pin = signal_pin, power_pin
        self._pwm: PWM | None = None
        self.pulse_us: int | None = None
        self.stop()

    def stop(self) -> None:
        hold_low(self._power_pin)
        if self._pwm:
            self._pwm.deinit()
            self._pwm = None
        hold_low(self._signal_pin)

    def fit(self, calibration: "Record", degrees: float, budget_ms: int) -> float:
        """As much of this push as fits in the time, or 0."""
        pulses, (low, high) = calibration["pulse_us"], calibration["range"]
        widest_us = max(abs(b - a) for a, b in zip(pulses, pulses[1:]))
        us_per_deg = widest_us * (len(pulses) - 1) / (high - low)
        frames = (budget_ms - self._START_MS) // _FRAME_MS - self._SETTLE_FRAMES - 1
        return float(clamp(frames * self._RAMP_US / us_per_deg, 0, degrees))

    def amount(self, calibration: "Record", tilt: float, degrees: float) -> int:
        now, (low, high) = self.pulse_us or CENTRE_US, calibration["range"]
        ends = [
            pulse_us(calibration, t)
            for t in (low - self._OVERTRAVEL_DEG, high + self._OVERTRAVEL_DEG)
        ]
        wanted = now + pulse_us(calibration, tilt + degrees) - pulse_us(calibration, tilt)
        return round(clamp(wanted, min(now, *ends), max(now, *ends))) - now

    def duration_ms(self, amount: int) -> int:
        return self._START_MS + (abs(amount) // self._RAMP_US + 1 + self._SETTLE_FRAMES) * _FRAME_MS

    def run(self, amount: int, watch: "Callable[[], None]") -> None:
        pulse = self.pulse_us = self.pulse_us or CENTRE_US
        end = int(clamp(pulse + amount, *PULSE_LIMITS_US))
        # Without a duty here the pin would start at 50%, and since 1.26 duty_ns is refused.
        self._pwm = PWM(output(self._signal_pin), freq=50, duty_u16=0)
        self._pwm.duty_ns(pulse * 1000)
        time.sleep_ms(_FRAME_MS)
        output(self._power_pin).value(1)
        started = time.ticks_ms()
        while (elapsed_ms := time.ticks_diff(time.ticks_ms(), started)) < self.duration_ms(amount):
            time.sleep_ms(_FRAME_MS - 1)  # reading the sensor takes the rest
            watch()
            ramp_us = self._RAMP_US * (elapsed_ms >= self._START_MS - _FRAME_MS)
            pulse = self.pulse_us = int(clamp(end, pulse - ramp_us, pulse + ramp_us))
            self._pwm.duty_ns(pulse * 1000)
