"""Starts the newest release that was uploaded whole."""

import os
import sys

from machine import WDT

WDT(timeout=600_000).feed()  # whatever goes wrong from here on, the board starts over
if "fw" in os.listdir("/"):
    releases = [int(name) for name in os.listdir("/fw") if name.isdigit()]
    if releases:
        sys.path.insert(0, "/fw/%d" % max(releases))

from tiltfw import controller  # noqa: E402

controller.run()
