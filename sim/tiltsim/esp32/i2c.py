"""I2C as a program meets it: the chip's controller, or two pins that software toggles."""

import math

from tiltsim.esp32.chip import Chip
from tiltsim.world.parts.bus import NO_ACKNOWLEDGE

_CONTROLLER_TIMEOUT_S = 1.0  # ESP-IDF waits this long for an interrupt that noise can swallow
_SOFT_SLOWDOWN = 1.3  # its pin calls come on top of its delays


class I2c:
    def __init__(self, chip: Chip) -> None:
        self._chip, self._world, self._bus = chip, chip.world, chip.world.bus
        self._pins: tuple[int, int] | None = None
        self._byte_s, self._is_soft = 0.0, False

    def start(self, sda: int, scl: int, freq: int, is_soft: bool) -> None:
        self._pins, self._is_soft = (sda, scl), is_soft
        self._byte_s = 9 / freq * (_SOFT_SLOWDOWN if is_soft else 1)

    def pin_taken(self, pin: int) -> None:
        if self._pins and pin in self._pins and not self._is_soft:
            self._pins = None  # the pad is a GPIO again

    def scan(self) -> list[int]:
        if not self._is_wired():
            return []
        # To software, a low SDA is an acknowledgement from every address.
        everyone = self._is_soft and self._bus.sda_is_low
        return list(range(0x08, 0x78)) if everyone else self._bus.addresses()

    def read(self, address: int, register: int, count: int) -> list[int]:
        world, is_heard = self._world, self._transfer(count + 3)
        if world.motor.powered and "crash" in world.active:
            raise MemoryError("memory allocation failed")
        if world.motor.powered and "hang" in world.active:
            world.program_lost()
            self._chip.spend(math.inf)
        return list(self._bus.read(address, register, count)) if is_heard else [0] * count

    def write(self, address: int, register: int, data: list[int]) -> None:
        if self._transfer(len(data) + 2):
            self._bus.write(address, register, bytes(data))

    def _is_wired(self) -> bool:
        return self._pins == (self._bus.sda, self._bus.scl)

    def _transfer(self, count: int) -> bool:
        """Returns whether the chips heard it."""
        if not self._is_wired():
            raise OSError(NO_ACKNOWLEDGE)
        is_noisy = "bus-noise" in self._world.active and self._world.motor.powered
        is_held = self._bus.sda_is_low
        if not self._is_soft and (is_noisy or is_held):
            self._chip.spend(_CONTROLLER_TIMEOUT_S)
            raise OSError(self._chip.model.bus_timeout_errno)
        self._chip.owed_s += count * self._byte_s
        if is_noisy:
            raise OSError(NO_ACKNOWLEDGE)
        return not is_held
