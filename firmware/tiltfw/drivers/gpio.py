"""Pins and their latches. A latch outlasts deep sleep, and the pin ignores writes until freed."""

from machine import Pin, mem32

_PACKAGE_FUSE = 0x3FF5A00C


def check(number: int) -> int:
    """Raises ValueError where the port would crash: a PICO has its flash on these two."""
    if number in (16, 17) and mem32[_PACKAGE_FUSE] >> 9 & 7 > 1:
        raise ValueError("invalid pin")
    return number


def _pin(number: int, mode: int, pull: int | None, **options: int) -> Pin:
    return Pin(check(number), mode, pull, **options)  # type: ignore[arg-type]  # stubs lack None


def output(number: int, level: int = 0) -> Pin:
    """Free to be written."""
    return _pin(number, Pin.OUT, None, value=level, hold=False)


def hold(number: int, level: int = 0) -> None:
    _pin(number, Pin.OUT, None, value=level, hold=True)


def open_drain(number: int) -> Pin:
    return _pin(number, Pin.OPEN_DRAIN, Pin.PULL_UP, value=1, hold=False)


def pulled_up(number: int) -> Pin:
    """An input. Pins from 34 on have no pull-up of their own."""
    return _pin(number, Pin.IN, Pin.PULL_UP if number < 34 else None, hold=False)
