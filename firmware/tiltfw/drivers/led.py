"""The status LED."""

import time

from tiltfw.drivers.gpio import output

# Fault: how many blinks
BLINKS = {
    "uncalibrated": 1,
    "clock-lost": 2,
    "gps-no-fix": 2,
    "gps-date": 2,
    "sensor-dead": 3,
    "sensor-frozen": 3,
    "sensor-absurd": 3,
    "bus-stuck": 3,
    "jam": 4,
    "reversed": 5,
    "runaway": 5,
    "hunting": 5,
    "low-battery": 6,
    "reset-in-move": 6,
    "swaying": 7,
    "crash": 8,
    "watchdog": 8,
}


def blink(pin: int, count: int) -> None:
    led = output(pin)
    for _ in range(count):
        for level in (1, 0):
            led.value(level)
            time.sleep_ms(200)
