"""Pins and their latches. A latch outlasts deep sleep, and the pin ignores writes until freed."""

from machine import Pin


def _pin(number: int, mode: int, pull: int | None, **options: int) -> Pin:
    return Pin(number, mode, pull, **options)  # type: ignore[arg-type]  # the stubs lack None


def output(number: int) -> Pin:
    """Low, and free to be written."""
    return _pin(number, Pin.OUT, None, value=0, hold=False)


def hold_low(number: int) -> None:
    _pin(number, Pin.OUT, None, value=0, hold=True)


def open_drain(number: int) -> Pin:
    return _pin(number, Pin.OPEN_DRAIN, Pin.PULL_UP, value=1, hold=False)


def pulled_up(number: int) -> Pin:
    """An input. Pins from 34 on have no pull-up of their own."""
    return _pin(number, Pin.IN, Pin.PULL_UP if number < 34 else None, hold=False)
