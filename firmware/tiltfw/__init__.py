"""The suntilt firmware: stock MicroPython 1.23 or later on an ESP32."""

VERSION = "0.2.0"
RELEASE_YEAR = 2026  # a clock that shows an earlier year was never set

# Set by main.py after a reset: the pins that read high before it let go of them, and after.
high_pins: tuple[list[int], list[int]] | None = None
