"""A switch to ground: a contact that can wake the chip, or an anemometer's reed."""

import time

import esp32
import machine

from tiltfw.drivers.gpio import pulled_up

_BOUNCE_US = 800  # a reed settles sooner, and stays closed for longer even in a hurricane
_PATIENCE_US = 500_000


class Switch:
    """The ESP32 has two sources of waking, so there can be two: the `first` and another."""

    def __init__(self, pin: int, first: bool) -> None:
        self._pin, self._first = pulled_up(pin), first
        source = machine.EXT0_WAKE if first else machine.EXT1_WAKE
        self.woke_the_chip = machine.wake_reason() == source

    def is_closed(self) -> bool:
        return not self._pin.value()

    def wake_unless(self, closed: bool) -> None:
        """Wake the chip as soon as it is not in this state."""
        if self._first:
            esp32.wake_on_ext0(self._pin, closed)
        else:
            esp32.wake_on_ext1((self._pin,), closed)

    def count(self, ms: int) -> tuple[int, int]:
        """How often it closes and opens again in about this long, and how long that was."""
        began, pulses = time.ticks_ms(), 0
        while (elapsed_ms := time.ticks_diff(time.ticks_ms(), began)) < ms:
            was_closed = self.is_closed()
            closed_us = machine.time_pulse_us(self._pin, 0, _PATIENCE_US)
            pulses += closed_us > _BOUNCE_US or (closed_us == -1 and not was_closed)
        return pulses, elapsed_ms
