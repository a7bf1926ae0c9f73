"""The two actuators, seen from their pins. Speeds are the mount's positions per second."""

import random

from tiltsim.world.mount import Mount
from tiltsim.world.pins import Pins


class Servo:
    """Behind a supply switch. It knows only its last pulse, and goes there at full speed."""

    def __init__(self, signal_pin: int, power_pin: int, mount: Mount, rng: random.Random) -> None:
        self.pins = signal_pin, power_pin
        self._mount = mount
        self._centre_us = 1500 + rng.uniform(-40, 40)
        self._half_span_us = rng.uniform(650, 850) * rng.choice((-1, 1))
        self._top_speed = rng.uniform(1.0, 1.6)
        self._boot_s, self._ready_s = rng.uniform(0, 0.15), 0.0
        self._pulse_us: float | None = None
        self._mirror: float | None = None
        self.powered = False
        self.direction = 0  # of a bridge; a servo turns round by itself

    def read_pins(self, pins: Pins, now_s: float) -> None:
        if not self.powered:
            self._ready_s = now_s + self._boot_s
        self.powered = pins.level(self.pins[1]) == 1
        self._pulse_us = pins.pulse_us(self.pins[0])

    def reverse(self, is_reversed: bool) -> None:
        """As if swapped for a servo of the other hand, with its horn fitted where it stood."""
        self._mirror = self._mount.position if is_reversed else None

    def wanted_speed(self, runaway: bool, now_s: float) -> float:
        if not self.powered or not self._pulse_us or now_s < self._ready_s:
            return 0
        if runaway:  # its potentiometer has failed
            return self._top_speed
        goal = (self._pulse_us - self._centre_us) / self._half_span_us
        error = (goal if self._mirror is None else 2 * self._mirror - goal) - self._mount.position
        if abs(error * self._half_span_us) < 2:  # its dead band, in µs
            return 0
        return min(max(error * 14, -self._top_speed), self._top_speed)


class LinearActuator:
    """A self-locking leadscrew on an H-bridge, with limit switches inside."""

    def __init__(self, a_pin: int, b_pin: int, mount: Mount, rng: random.Random) -> None:
        self.pins = a_pin, b_pin
        self._mount = mount
        self._speed = rng.uniform(1.2, 3.0) / mount.half_span * rng.choice((-1, 1))
        self._limit = 1 - 0.7 / mount.half_span
        self._sign = 1
        self.powered = False
        self.direction = 0

    def read_pins(self, pins: Pins, now_s: float) -> None:
        a, b = (pins.level(pin) == 1 for pin in self.pins)
        self.powered, self.direction = a or b, a - b

    def reverse(self, is_reversed: bool) -> None:
        self._sign = -1 if is_reversed else 1

    def wanted_speed(self, runaway: bool, now_s: float) -> float:
        speed = self.direction * self._sign * self._speed * (10 if runaway else 1)
        # A limit switch cuts one direction, and says nothing.
        at_limit = abs(self._mount.position) > self._limit and speed * self._mount.position > 0
        return 0 if at_limit else speed
