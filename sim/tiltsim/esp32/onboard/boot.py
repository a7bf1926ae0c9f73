"""Under real MicroPython: makes the desktop port look like an ESP32, then boots it.

Arguments: the two pipes, the flash image, the folder that holds tiltsim, then any flags.
"""

import gc
import os
import sys

import vfs

sys.path.insert(0, sys.argv[4])

from tiltsim.esp32.onboard import esp32, machine, select, time
from tiltsim.esp32.onboard.link import call

_BLOCK_BYTES = 4096


class Flash:
    """Reads come straight from the image. Writes go through the world, which may cut them."""

    def __init__(self, path: str) -> None:
        self._image = open(path, "rb")  # noqa: SIM115

    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        self._image.seek(block * _BLOCK_BYTES + offset)
        self._image.readinto(buffer)

    def writeblocks(self, block: int, data: bytearray, offset: int = 0) -> None:
        call("flash_program", block, offset, data.hex())

    def ioctl(self, operation: int, block: int) -> int:
        if operation == 6:
            call("flash_erase", block)
        return int(call("flash_blocks")) if operation == 4 else _BLOCK_BYTES * (operation == 5)


def _mount() -> None:
    flash = Flash(sys.argv[3])
    if call("flash_is_blank"):
        vfs.VfsLfs2.mkfs(flash)  # type: ignore[arg-type]
    vfs.umount("/")
    vfs.mount(vfs.VfsLfs2(flash), "/")  # type: ignore[abstract, arg-type]
    os.chdir("/")


def _run(path: str) -> bool:
    if path not in os.listdir("/"):
        return True
    try:
        execfile(path, {"__name__": "__main__"})  # noqa: F821
    except (Exception, KeyboardInterrupt) as error:
        sys.print_exception(error)
        return False
    return True


sys.modules.update({"esp32": esp32, "machine": machine, "select": select, "time": time})
_mount()
sys.path[:] = ["", ".frozen", "/lib"]
gc.collect()
call("booted", gc.mem_alloc())
if _run("boot.py") and "--raw" not in sys.argv:
    _run("main.py")
call("idle")
