"""Whether the firmware and these settings can run on a board, asked before anything is written."""

from collections.abc import Mapping
from typing import Any

from suntilt.errors import SuntiltError
from suntilt.text import printable
from tiltfw.common.chips import is_original_esp32
from tiltfw.settings import pins

_OLDEST_MICROPYTHON = (1, 23)
# A build for PSRAM has no GPIO 16 or 17, and a package with its flash inside has that on them.
_HAS_16_AND_17 = """
def has_16_and_17():
    try:
        machine.Pin(16)
    except ValueError:
        return False
    return machine.mem32[0x3FF5A00C] >> 9 & 7 < 2
"""


def check_chip(remote: Any, settings: Mapping[str, Any]) -> int:
    """`remote` is mpremote at the raw REPL. Returns the board's bytecode version."""
    remote.exec("import os, sys, machine")
    version, name, bytecode = remote.eval(
        "(sys.implementation.version[:2], os.uname().machine if hasattr(os, 'uname') else 'other',"
        " getattr(sys.implementation, '_mpy', 0))"
    )
    if not is_original_esp32(name):
        raise SuntiltError(
            f"the board is {printable(name, 60)!r}, so nothing was written; "
            "suntilt needs the original ESP32, since an S2, S3 or C3 has other pins"
        )
    if version < _OLDEST_MICROPYTHON:
        raise SuntiltError(
            f"the board has MicroPython {version[0]}.{version[1]}; install 1.23 or later"
        )
    remote.exec(_HAS_16_AND_17)
    for setting in pins.in_use(settings):
        if settings[setting] in (16, 17) and not remote.eval("has_16_and_17()"):
            raise SuntiltError(
                f"{setting} is {settings[setting]}, which this module's own PSRAM or flash uses, "
                "so nothing was written; choose a pin other than 16 and 17"
            )
    return int(bytecode) & 0xFF
