"""The storm and snow contacts, and the battery's voltage."""

import esp32
import machine
from machine import ADC, Pin

from tiltfw.drivers.gpio import pulled_up

_ADC_FLOOR_UV = 200_000  # an input at ground reads a little above zero


class Contact:
    """A switch to ground. The ESP32 has two sources of waking, so there can be two."""

    def __init__(self, pin: int, first: bool) -> None:
        self._pin = pulled_up(pin)
        self._first = first
        self._woke = machine.wake_reason() == (machine.EXT0_WAKE if first else machine.EXT1_WAKE)
        self._seen_closed = self.closed()

    def closed(self) -> bool:
        return not self._pin.value()

    def closed_lately(self) -> bool:
        """Closed now, or just before this wake: a gust can be over before the chip has booted."""
        woke, self._woke = self._woke, False
        self._seen_closed = self.closed()
        return woke or self._seen_closed

    def wake_on_change(self) -> None:
        """A change since it was last looked at wakes the board at once, so none is missed."""
        if self._first:
            esp32.wake_on_ext0(self._pin, self._seen_closed)
        else:
            esp32.wake_on_ext1((self._pin,), self._seen_closed)


def battery_volts(pin: int, divider: float) -> float | None:
    """None if nothing is wired: a battery at zero could not be running the board."""
    adc = ADC(Pin(pin), atten=ADC.ATTN_11DB)
    microvolts = sum(adc.read_uv() for _ in range(8)) // 8
    return microvolts * divider / 1e6 if microvolts > _ADC_FLOOR_UV else None
