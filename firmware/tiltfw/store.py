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
_MAX_BYTES = 4096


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


def read(path: str, version: int, check: "Callable[[Record], Record]") -> "Record | None":
    try:
        # `read` takes all that it is asked for in one piece, which a worn heap may not have.
        size = min(os.stat(path)[6], _MAX_BYTES)
        with open(path, "rb") as file:
            return check(decode(file.read(size), version))
    except (OSError, ValueError):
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
    make_folder()
    data, path = encode(record, version), FOLDER + "/" + name
    for place in (path, path + ".bak"):
        with open(path + ".tmp", "wb") as file:
            file.write(data)
        os.rename(path + ".tmp", place)


def make_folder() -> None:
    if FOLDER[1:] not in os.listdir("/"):
        os.mkdir(FOLDER)
