"""A hobby servo behind a supply switch."""

import time

from machine import PWM

from tiltfw.drivers import gpio

_FRAME_MS = 20


class Servo:
    def __init__(self, signal_pin: int, power_pin: int) -> None:
        self._signal_pin, self._power_pin = signal_pin, power_pin
        self._pwm: PWM | None = None
        self.pulse_us: int | None = None  # the last that it was sent
        self.stop()

    def start(self, pulse_us: int | None) -> None:
        """It gets its pulse before its power. With None it gets no pulse, and stays where it is."""
        if pulse_us:
            # Without a duty here the pin would start at 50%, and since 1.26 duty_ns is refused.
            self._pwm = PWM(gpio.output(self._signal_pin), freq=50, duty_u16=0)
            self.send(pulse_us)
            time.sleep_ms(_FRAME_MS)
        gpio.output(self._power_pin, 1)

    def send(self, pulse_us: int) -> None:
        """At most once a frame: a second update waits for the first, with interrupts off."""
        self.pulse_us = pulse_us
        if self._pwm:
            self._pwm.duty_ns(pulse_us * 1000)

    def stop(self) -> None:
        gpio.hold(self._power_pin)
        if self._pwm:
            self._pwm.deinit()
            self._pwm = None
        gpio.hold(self._signal_pin)
