"""`os`: the interpreter's own, with the `uname` that only the chip has."""

import os

from tiltsim.esp32.onboard.link import call


class _Names:
    sysname, release, version = "esp32", "1.29.0", "v1.29.0 (simulated)"

    def __init__(self) -> None:
        self.machine = call("machine_name")


def uname() -> _Names:
    return _Names()


def __getattr__(name: str) -> object:
    return getattr(os, name)
