"""The firmware as it goes onto a board: compiled, where the board can load that."""

import functools
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

import mpy_cross

from suntilt.errors import SuntiltError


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
    """The package by path: bytecode if its version is the board's, and else source."""
    modules = {path: source for path, source in sources.items() if path != "main.py"}
    if bytecode_version() != board_version:
        return {path: source.encode() for path, source in modules.items()}
    return {path[:-2] + "mpy": compile_module(path, source) for path, source in modules.items()}
