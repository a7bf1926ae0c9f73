"""`micropython`: whether Ctrl-C interrupts the program, or is a byte like any other."""

from tiltsim.esp32.onboard.link import call


def kbd_intr(character: int) -> None:
    call("allow_ctrl_c", character == 3)


def const(value: int) -> int:
    return value
