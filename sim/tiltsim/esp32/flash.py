"""The flash chip behind real littlefs, in an image file."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

BLOCK_BYTES, BLOCKS = 4096, 512
_ERASED = b"\xff" * BLOCK_BYTES
_NOTES_FORMAT = 1


class Flash:
    """2 MB of filesystem, then one block of the simulator's own notes."""

    def __init__(self, path: Path) -> None:
        self.path, size = path, (BLOCKS + 1) * BLOCK_BYTES
        if not path.exists() or path.stat().st_size == 0:
            path.write_bytes(_ERASED * (BLOCKS + 1))
        elif path.stat().st_size != size:
            raise ValueError(f"{path} is not a flash image; name a new file")
        self.reads = self.writes = 0
        # Asked before each write. If it says True, only half of that write happens.
        self.power_fails: Callable[[], bool] = lambda: False

    def flash_blocks(self) -> int:
        return BLOCKS

    def flash_is_blank(self) -> bool:
        return self._read(0, 2 * BLOCK_BYTES) == 2 * _ERASED

    def flash_erase(self, block: int) -> None:
        self._write_or_tear(block * BLOCK_BYTES, _ERASED)

    def flash_program(self, block: int, offset: int, hex_data: str) -> None:
        """Programming can only clear bits."""
        data, start = bytes.fromhex(hex_data), block * BLOCK_BYTES + offset
        self._write_or_tear(start, bytes(map(int.__and__, data, self._read(start, len(data)))))

    def read_notes(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self._read(BLOCKS * BLOCK_BYTES, BLOCK_BYTES).rstrip(b"\xff")))
        except ValueError:
            return {}

    def write_notes(self, notes: dict[str, Any]) -> None:
        data = json.dumps({"version": _NOTES_FORMAT} | notes).encode()
        self._write(BLOCKS * BLOCK_BYTES, data.ljust(BLOCK_BYTES, b"\xff"))

    def _write_or_tear(self, start: int, data: bytes) -> None:
        self.writes += 1
        self._write(start, data[: len(data) // 2] if self.power_fails() else data)

    def _read(self, start: int, count: int) -> bytes:
        with self.path.open("rb") as image:
            image.seek(start)
            return image.read(count)

    def _write(self, start: int, data: bytes) -> None:
        with self.path.open("r+b") as image:
            image.seek(start)
            image.write(data)
