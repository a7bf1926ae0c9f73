"""Cuts the motor, then starts the newest release that was uploaded whole."""

import micropython


def let_go_of_the_motor() -> list[int]:
    """Float every pin that can switch a motor, as at power-on. Returns those that read high.

    A watchdog or a brownout restarts only the CPUs, so the motor may be running still. This
    needs no settings: resistors take a floating pin to rest, and a latched one stays as it is.
    """
    micropython.kbd_intr(-1)  # Ctrl-C must wait
    import os

    from machine import WDT, Pin, mem32

    high = []
    chip = os.uname().machine.split()[-1].replace("-", "")
    if not (chip[5:6] in "SCHP" and chip[6:7].isdigit()):  # an S3 has its flash on some of these
        has_flash_inside = mem32[0x3FF5A00C] >> 9 & 7 > 1  # on 16 and 17, by its package's eFuse
        for number in (32, 33, 26, 25, 4, 13, 18, 19, 21, 22, 23, 27, 16, 17):
            try:
                if not (has_flash_inside and number in (16, 17)):
                    high += [number] * Pin(number).value()
                    Pin(number, Pin.IN)
            except ValueError:
                pass  # a build for PSRAM has no 16 or 17
    WDT(timeout=600_000).feed()  # whatever goes wrong from here on, the board starts over
    micropython.kbd_intr(3)
    return high


try:
    import machine

    high_pins = None
    if machine.reset_cause() == machine.DEEPSLEEP_RESET:  # the motor was latched off
        machine.WDT(timeout=600_000).feed()
    else:
        high_pins = let_go_of_the_motor(), let_go_of_the_motor()

    import os
    import sys

    if "fw" in os.listdir("/"):
        releases = [int(name) for name in os.listdir("/fw") if name.isdigit()]
        if releases:
            sys.path.insert(0, "/fw/%d" % max(releases))

    import tiltfw
    from tiltfw import controller

    tiltfw.high_pins = high_pins
    controller.run()
finally:
    let_go_of_the_motor()
