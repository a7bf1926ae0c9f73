"""The key for updates by air, and how the last one went. `suntilt flash` makes the record.

The key and the last serial are in one record, so that the serial cannot be lost while the key
would still let an old change in.
"""

import os

from tiltfw.common.checks import Invalid, check_number
from tiltfw.storage import records
from tiltfw.storage.releases import DOWNLOAD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.storage.records import Record

FORMAT = 1
NAME = "update"
KEY_BYTES = 32
FLASH_FULL = "the board's flash is full or worn"  # a reason to refuse


def new(key: bytes, serial: int) -> "Record":
    """The board will take only changes with a higher serial."""
    return {
        "key": key.hex(),
        "serial": serial,  # of the last change that was signed and new
        "header": None,  # of that change, in hex
        "status": None,  # downloading, downloaded, taken, refused or rolled-back
        "why": None,  # it was refused or rolled back
        "refusal": None,  # why a later offer was turned away, as forged or old
    }


def check(record: "Record") -> "Record":
    key = record.get("key")
    if not (isinstance(key, str) and len(bytes.fromhex(key)) == KEY_BYTES):
        raise Invalid("key")
    check_number("serial", record.get("serial"), 0, 1 << 32)
    return record


def load() -> "Record":
    """A board that was given no key gets one that nobody has, and so refuses everything."""
    return records.load(NAME, FORMAT, check) or new(os.urandom(KEY_BYTES), 0)


def save(record: "Record") -> bool:
    """Returns whether it is on flash."""
    try:
        records.save(NAME, FORMAT, record)
    except OSError:
        return False
    return True


def end(record: "Record", status: str, why: str | None = None) -> None:
    records.discard(DOWNLOAD)
    record["status"], record["why"] = status, why
    save(record)
