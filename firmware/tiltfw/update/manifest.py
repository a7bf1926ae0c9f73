"""What a change holds: its settings, and the list of its files."""

import json

from tiltfw.common.checks import Invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tiltfw.settings.schema import Settings


def parse(text: bytes, file_bytes: int) -> "tuple[Settings, list[Any]]":
    """The settings, and each file's name, size and CRC-32. Raises ValueError."""
    manifest = json.loads(text.decode())
    changes, files = (
        manifest.get(k) if type(manifest) is dict else 0 for k in ("settings", "files")
    )
    if not (isinstance(changes, dict) and isinstance(files, list) and all(map(_is_file, files))):
        raise Invalid("its manifest is not understood")
    if sum(size for _, size, _ in files) != file_bytes:
        raise Invalid("its sizes do not add up")
    return changes, files


def _is_file(entry: "Any") -> bool:
    if not (isinstance(entry, list) and [type(item) for item in entry] == [str, int, int]):
        return False
    return is_firmware(entry[0]) and "/" not in entry[0] and entry[1] >= 0


def is_firmware(name: str) -> bool:
    """The other files of a release belong to its trial."""
    return name.rpartition(".")[2] in ("py", "mpy", "pack", "gz")
