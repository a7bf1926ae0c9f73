"""A DC motor behind an H-bridge, a PWM and direction driver, or a pair of relays."""

import time

from tiltfw.drivers import chip, gpio

_REVERSING_PAUSE_MS = 500


class Bridge:
    """With `has_direction_pin`, A switches the motor on and B turns it round. Otherwise A
    drives it one way and B the other."""

    def __init__(self, a_pin: int, b_pin: int, has_direction_pin: bool, active_low: bool) -> None:
        self._a_pin, self._b_pin = a_pin, b_pin
        self._has_direction_pin, self._rest = has_direction_pin, int(active_low)
        self._direction = 0
        self.stop()

    def start(self, direction: int) -> None:
        if direction == -self._direction:
            while 0 <= time.ticks_diff(time.ticks_ms(), self._stopped_at) < _REVERSING_PAUSE_MS:
                time.sleep_ms(50)
                chip.feed()  # the watchdog is already set for a running motor
        self._direction = direction
        if direction < 0:
            gpio.output(self._b_pin, 1 - self._rest)
        if direction > 0 or self._has_direction_pin:
            gpio.output(self._a_pin, 1 - self._rest)

    def stop(self) -> None:
        gpio.hold(self._a_pin, self._rest)  # first, so that no direction changes under power
        gpio.hold(self._b_pin, self._rest)
        self._stopped_at = time.ticks_ms()
