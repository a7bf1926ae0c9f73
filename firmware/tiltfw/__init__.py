"""The suntilt firmware: stock MicroPython 1.23 or later on an ESP32."""

VERSION = "0.1.0"
RELEASE_YEAR = 2026  # a clock that shows an earlier year was never set
