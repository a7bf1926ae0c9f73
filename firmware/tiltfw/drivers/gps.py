"""A GPS receiver, powered only while it is listened to."""

import time

from machine import UART

from tiltfw import nmea
from tiltfw.drivers import power
from tiltfw.drivers.gpio import hold_low, output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.settings.schema import Settings


def listen(settings: "Settings", seconds: int, done: "Callable[[bytes], bool]") -> None:
    """Pass each line to `done`, and b"" while there is none, until it says True or time is up."""
    uart = UART(2, baudrate=9600, rx=settings["gps_rx_pin"], tx=settings["gps_tx_pin"])
    output(settings["gps_power_pin"]).value(1)
    try:
        pending = b""
        for _ in range(seconds * 10):
            time.sleep_ms(100)  # 96 bytes at most, so the 256-byte buffer cannot fill
            power.feed()
            lines = (pending + (uart.read() or b"")).split(b"\n")
            pending = lines.pop()[-nmea.MAX_LINE :]
            if any(done(line) for line in lines or [b""]):
                return
    finally:
        hold_low(settings["gps_power_pin"])
        uart.deinit()
