"""Under real MicroPython: makes the desktop port look like an ESP32, then boots it.

Arguments: the two pipes, the flash image, the folder that holds tiltsim, then any flags.
"""

import sys

sys.path.clear()  # of this folder, whose os.py is not the interpreter's
sys.path.append(sys.argv[4])

import builtins
import gc
import os

from tiltsim.esp32.onboard import STAND_INS, disk
from tiltsim.esp32.onboard.link import call

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_real_import = __import__
_stand_ins = {
    name: _real_import("tiltsim.esp32.onboard." + name, None, None, (name,)) for name in STAND_INS
}


def _import(name: str, *arguments: "Any") -> "Any":
    """Like the chip's own modules, most stand-ins are found only after a search of the flash."""
    if name not in _stand_ins:
        return _real_import(name, *arguments)
    if name in ("machine", "os", "select", "socket", "time"):
        _real_import(name)
    return _stand_ins[name]


def _run(path: str) -> bool:
    if path not in os.listdir("/"):
        return True
    try:
        execfile(path, {"__name__": "__main__"})  # noqa: F821
    except (Exception, KeyboardInterrupt) as error:
        sys.print_exception(error)
        return False
    return True


disk.mount(sys.argv[3])
builtins.__import__ = _import  # type: ignore[assignment]
sys.path[:] = ["", ".frozen", "/lib"]
gc.collect()
call("booted", gc.mem_alloc())
if _run("boot.py") and "--raw" not in sys.argv:
    _run("main.py")
call("idle")
