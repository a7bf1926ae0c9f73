"""The I2C bus, which frees itself if a chip was cut off in mid-byte."""

import time

from machine import I2C, Pin

from tiltfw.drivers.gpio import open_drain


class Bus:
    def __init__(self, sda: int, scl: int) -> None:
        self._pins = sda, scl
        self.reset()

    def reset(self) -> None:
        """Clock the bus until whoever holds SDA lets go, then send a start and a stop."""
        sda, scl = (open_drain(n) for n in self._pins)
        time.sleep_us(10)
        if not sda.value():
            for _ in range(9):
                self._dip(scl)
                if sda.value():
                    break
            self._dip(sda)
        self.stuck = not (sda.value() and scl.value())
        self.i2c = I2C(0, sda=sda, scl=scl, freq=100_000)

    @staticmethod
    def _dip(pin: Pin) -> None:
        for level in (0, 1):
            pin.value(level)
            time.sleep_us(10)
