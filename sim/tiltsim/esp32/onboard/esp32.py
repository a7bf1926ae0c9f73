"""`esp32`: waking by pins, and holding them."""

from tiltsim.esp32.onboard.link import call
from tiltsim.esp32.onboard.machine import Pin

WAKEUP_ALL_LOW, WAKEUP_ANY_HIGH = False, True


def wake_on_ext0(pin: Pin, level: bool) -> None:
    call("wake_on", 2, [pin.id], bool(level))


def wake_on_ext1(pins: tuple[Pin, ...], level: bool) -> None:
    call("wake_on", 3, [pin.id for pin in pins], bool(level))


def gpio_deep_sleep_hold(enable: bool) -> None:
    call("hold_in_sleep", enable)
