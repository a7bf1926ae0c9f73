"""A hobby servo, and a linear actuator on an H-bridge.

Each runs by an `amount` of its own: microseconds of pulse, or milliseconds of drive. At
rest its pins are low and latched, which holds through deep sleep.
"""

import time

from machine import PWM

from tiltfw.calibration import PULSE_LIMITS_US, pulse_us
from tiltfw.drivers.gpio import hold_low, output
from tiltfw.policy import MAX_PUSH_MS, clamp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeAlias

    from tiltfw.store import Record

    Motor: TypeAlias = "Servo | Bridge"

_FRAME_MS = 20


class Servo:
    MAX_DEG = 4.0  # a push
    MAX_JOG = 60
    CENTRE_US = 1500
    _RAMP_US = 6  # a frame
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
        frames = budget_ms // _FRAME_MS - self._SETTLE_FRAMES - 1
        return float(clamp(frames * self._RAMP_US / us_per_deg, 0, degrees))

    def amount(self, calibration: "Record", tilt: float, degrees: float) -> int:
        now, (low, high) = self.pulse_us or self.CENTRE_US, calibration["range"]
        ends = [
            pulse_us(calibration, t)
            for t in (low - self._OVERTRAVEL_DEG, high + self._OVERTRAVEL_DEG)
        ]
        wanted = now + pulse_us(calibration, tilt + degrees) - pulse_us(calibration, tilt)
        return round(clamp(wanted, min(now, *ends), max(now, *ends))) - now

    def duration_ms(self, amount: int) -> int:
        return (abs(amount) // self._RAMP_US + 1 + self._SETTLE_FRAMES) * _FRAME_MS

    def run(self, amount: int, watch: "Callable[[], None]") -> None:
        pulse = self.pulse_us = self.pulse_us or self.CENTRE_US
        end = int(clamp(pulse + amount, *PULSE_LIMITS_US))
        # Without a duty here the pin would start at 50%, and since 1.26 duty_ns is refused.
        self._pwm = PWM(output(self._signal_pin), freq=50, duty_u16=0)
        self._pwm.duty_ns(pulse * 1000)
        time.sleep_ms(_FRAME_MS)
        output(self._power_pin).value(1)
        started = time.ticks_ms()
        while time.ticks_diff(time.ticks_ms(), started) < self.duration_ms(amount):
            time.sleep_ms(_FRAME_MS - 1)  # reading the sensor takes the rest
            watch()
            pulse = self.pulse_us = int(clamp(end, pulse - self._RAMP_US, pulse + self._RAMP_US))
            self._pwm.duty_ns(pulse * 1000)


class Bridge:
    MAX_DEG = 8.0
    MAX_JOG = MAX_PUSH_MS
    _SHORTEST_MS = 40
    _REVERSING_PAUSE_MS = 500

    def __init__(self, a_pin: int, b_pin: int) -> None:
        self._pins = a_pin, b_pin
        self._last_pin: int | None = None
        self.pulse_us: int | None = None  # never set: a leadscrew needs no telling where it is
        self.stop()

    def stop(self) -> None:
        for pin in self._pins:
            hold_low(pin)

    def fit(self, calibration: "Record", degrees: float, budget_ms: int) -> float:
        """As much of this push as fits in the time, or 0."""
        if budget_ms < self._SHORTEST_MS:
            return 0
        return float(min(degrees, budget_ms / abs(calibration["ms_per_deg"])))

    def amount(self, calibration: "Record", tilt: float, degrees: float) -> int:
        ms = degrees * calibration["ms_per_deg"]
        return int(max(abs(ms), self._SHORTEST_MS)) * (1 if ms > 0 else -1)

    def duration_ms(self, amount: int) -> int:
        return abs(amount)

    def run(self, amount: int, watch: "Callable[[], None]") -> None:
        pin = self._pins[amount < 0]
        if pin != self._last_pin:
            for _ in range(self._REVERSING_PAUSE_MS // _FRAME_MS):
                time.sleep_ms(_FRAME_MS)
                watch()
        self._last_pin = pin
        started = time.ticks_ms()
        output(pin).value(amount != 0)
        while (left_ms := abs(amount) - time.ticks_diff(time.ticks_ms(), started)) > 0:
            time.sleep_ms(min(left_ms, _FRAME_MS))
            watch()
