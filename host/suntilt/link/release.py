"""The firmware as it goes onto a board: packed, and compiled where the board can load that."""

import functools
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

import mpy_cross

from suntilt.errors import SuntiltError

_PACKAGE = "tiltfw/__init__.py"


@functools.cache
def compile_module(path: str, source: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        given, made = Path(folder, "in.py"), Path(folder, "out.mpy")
        given.write_text(source, encoding="utf-8")
        process = mpy_cross.run("-s", path, "-o", str(made), str(given), stderr=subprocess.PIPE)
        complaint = process.communicate()[1].decode(errors="replace")
        if process.returncode:
            raise SuntiltError(
                f"mpy-cross cannot compile {path} ({complaint.strip()}); reinstall suntilt"
            )
        return made.read_bytes()


def bytecode_version() -> int:
    return compile_module("version.py", "")[1]


def release_files(sources: Mapping[str, str], board_version: int | None) -> dict[str, bytes]:
    """The two files that firmware/packed.py describes.

    They hold bytecode if its version is the board's, and else source.
    """
    is_compiled = bytecode_version() == board_version

    def shipped(path: str, source: str) -> tuple[str, bytes]:
        if is_compiled:
            return path.removesuffix("py") + "mpy", compile_module(path, source)
        return path, source.encode()

    index, body = "\n", b""
    for path, source in sources.items():
        if path.startswith("tiltfw/") and path != _PACKAGE:
            name, data = shipped(path, source)
            index += f"{name.removeprefix('tiltfw')} {len(body)} {len(data)}\n"
            body += data
    name, opener = shipped("tiltfw.py", sources[_PACKAGE] + sources["packed.py"])
    return {name: opener, "tiltfw.pack": f"{len(index):05}{index}".encode() + body}
