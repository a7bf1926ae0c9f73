"""Records on flash that survive a power cut at any write.

A record is a line of JSON and a line with its CRC-32, which littlefs does not keep for a
file's data. It is written beside its place and renamed in, which littlefs does atomically.
"""

import json
import os
from binascii import crc32

from tiltfw.common.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeAlias

    Record: TypeAlias = dict[str, Any]

FOLDER = "/data"
_MAX_BYTES = 8192
_NO_SPACE = 28
_SPARE_BLOCKS = 4


def encode(record: "Record", version: int) -> bytes:
    line = json.dumps({"version": version, "data": record}).encode()
    return line + ("\n%08x\n" % crc32(line)).encode()


def decode(data: bytes, version: int) -> "Record":
    """Raises ValueError unless the data is a whole record of this version."""
    line = data[:-10]
    if data[-10:] != ("\n%08x\n" % crc32(line)).encode():
        raise Invalid("damaged")
    outer = json.loads(line.decode())
    if not (isinstance(outer, dict) and isinstance(outer.get("data"), dict)):
        raise Invalid("damaged")
    if outer.get("version") != version:
        raise Invalid("another version")
    record: Record = outer["data"]
    return record


def read_bytes(path: str) -> bytes:
    """Empty if the file cannot be read."""
    try:
        # `read` takes all that it is asked for in one piece, which a worn heap may not have.
        size = min(os.stat(path)[6], _MAX_BYTES)
        with open(path, "rb") as file:
            return bytes(file.read(size))
    except OSError:
        return b""


def read(path: str, version: int, check: "Callable[[Record], Record]") -> "Record | None":
    try:
        return check(decode(read_bytes(path), version))
    except ValueError:
        return None


def load(name: str, version: int, check: "Callable[[Record], Record]") -> "Record | None":
    """The record, or None. If it is damaged, its spare copy is taken, and mends it."""
    path = FOLDER + "/" + name
    record = read(path, version, check)
    if record is None and (record := read(path + ".bak", version, check)):
        try:
            save(name, version, record)
        except OSError:
            pass  # the copy still serves
    return record


def save(name: str, version: int, record: "Record") -> None:
    """Raises OSError. On a full flash, the spare copy gives up its block to the record."""
    make_folder()
    data, path = encode(record, version), FOLDER + "/" + name
    try:
        _replace(path, path, data)
    except OSError as error:
        if error.args[0] != _NO_SPACE:
            raise
        os.remove(path + ".bak")
        _replace(path, path, data)
    try:
        _replace(path, path + ".bak", data)
    except OSError:
        discard(path + ".bak")  # none is better than an old one


def _replace(path: str, place: str, data: bytes) -> None:
    with open(path + ".tmp", "wb") as file:
        file.write(data)
    os.rename(path + ".tmp", place)


def discard(path: str) -> None:
    try:
        os.remove(path)
    except OSError:
        pass


def flash_fault() -> str | None:
    """Tries the flash with a small write."""
    try:
        total, free = os.statvfs("/")[2:4]
        if not _SPARE_BLOCKS <= free <= total:  # folders count twice, so it can wrap below zero
            return "flash-full"
        make_folder()
        with open(FOLDER + "/trial", "wb") as file:
            file.write(b"1")
        os.remove(FOLDER + "/trial")
    except Exception:
        return "flash-failed"
    return None


def make_folder() -> None:
    if FOLDER[1:] not in os.listdir("/"):
        os.mkdir(FOLDER)
