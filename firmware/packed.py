"""Makes one packed file serve as the package `tiltfw`.

An import costs littlefs some 500 reads, and reading on in an open file costs a few. So `suntilt
flash` ships the modules end to end as tiltfw.pack, and ships this, after the package's own
__init__.py, as the module `tiltfw`.

The pack begins with the size of its index. For each path, the index has its CRC-32, its offset
after the index, and its size. A folder has the size 0. Whole paths would cost 2 kB of heap.
"""

import sys

__path__ = "/suntilt"  # on MicroPython it is one string
_BUILT_IN = "array binascii io json machine os select socket struct time"
_NO_SUCH_FILE = 2


def _remember_built_ins() -> None:
    """Or each `import time` would search the flash for a time.py first."""
    path = sys.path[:]
    try:
        sys.path.clear()
        modules = {name: __import__(name) for name in _BUILT_IN.split()}
    finally:
        sys.path.extend(path)
    sys.modules.update(modules)


_remember_built_ins()
del _remember_built_ins

import io  # noqa: E402
import struct  # noqa: E402
from binascii import crc32  # noqa: E402

import vfs  # noqa: E402


class _Pack:
    """As much of a read-only filesystem as `import` uses."""

    def __init__(self, path: str) -> None:
        self._file = open(path, "rb")  # noqa: SIM115
        self._index = self._file.read(struct.unpack("<H", self._file.read(2))[0])

    def mount(self, read_only: bool, make: bool) -> None:
        pass

    def umount(self) -> None:
        self._file.close()

    def stat(self, path: str) -> tuple[int, ...]:
        size = self._find(path)[1]
        return 0x8000 if size else 0x4000, 0, 0, 0, 0, 0, size, 0, 0, 0

    def open(self, path: str, mode: str) -> io.BytesIO:
        offset, size = self._find(path)
        self._file.seek(2 + len(self._index) + offset)
        return io.BytesIO(self._file.read(size))

    def _find(self, path: str) -> tuple[int, int]:
        start = self._index.find(struct.pack("<I", crc32(path.rstrip("/").encode())))
        if start < 0:
            raise OSError(_NO_SUCH_FILE)
        offset, size = struct.unpack_from("<IH", self._index, start + 4)
        return offset, size


vfs.mount(_Pack(sys.path[0] + "/tiltfw.pack"), "/suntilt")
