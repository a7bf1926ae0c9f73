"""Putting the firmware onto a board, through mpremote.

A release goes into /fw/new with its settings, is verified, and becomes /fw/N by one rename.
main.py starts the highest N, so a cable pulled at any point leaves the old or the new one.
"""

import contextlib
import hashlib
import io
import time
from collections.abc import Callable, Mapping
from pathlib import PurePosixPath
from typing import Any

import serial
from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from suntilt.errors import SuntiltError
from suntilt.link.console import Console
from suntilt.link.release import release_files
from suntilt.text import printable
from tiltfw import store
from tiltfw.settings import schema as settings

Progress = Callable[[str, float], None]  # the step that begins, and the share already done

_OLDEST_MICROPYTHON = (1, 23)
_INTERRUPT_S = (1.8, 4.0)  # to reach the prompt: as the board is, and after a reset
_STAGE = "/fw/new"
_KEPT_MAIN = "/main.before-suntilt.py"
_REMOVE_TREE = """
def remove_tree(path):
    for name, kind, *_ in list(os.ilistdir(path)):
        (remove_tree if kind == 0x4000 else os.remove)(path + "/" + name)
    os.rmdir(path)
"""


class _Remote(SerialTransport):  # type: ignore[misc]
    """mpremote on the port that is open already, since opening it again may reset the board."""

    def __init__(self, port: serial.Serial) -> None:
        self.serial, self.device_name = port, port.port
        self.in_raw_repl = self.mounted = False
        self.use_raw_paste = True
        self.is_pty = True  # wait in `read`, which has a timeout, instead of polling


def install(
    port: serial.Serial,
    sources: Mapping[str, str],
    values: dict[str, Any],
    progress: Progress,
    replace: bool = False,
) -> bool:
    """Upload, verify and restart. Returns whether it went as bytecode."""
    progress("Looking for MicroPython", 0)
    _reach_prompt(Console(port))
    timeout_s, port.timeout = port.timeout, 3
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # mpremote prints what it did not expect
            remote = _Remote(port)
            remote.enter_raw_repl()
            bytecode_version = _check_board(remote, replace)
            files = release_files(sources, bytecode_version)
            files["settings.new"] = store.encode(values, settings.FORMAT)
            _upload(remote, files, sources["main.py"].encode(), progress)
            progress("Restarting", 1)
            remote.exec_raw_no_follow("machine.reset()")
    except (TransportError, OSError, SyntaxError, ValueError) as error:
        cause = printable(str(error).strip().rpartition("\n")[2], 80)
        raise SuntiltError(
            f"the upload broke off ({cause}); the board keeps a whole version, "
            "so check the cable and flash again"
        ) from None
    port.timeout = timeout_s
    time.sleep(0.2)  # anything sent before the reset would be taken for code
    return any(path.endswith(".mpy") for path in files)


def _reach_prompt(console: Console) -> None:
    if not console.interrupt(_INTERRUPT_S[0]):
        console.pulse_reset()
        if not console.interrupt(_INTERRUPT_S[1]):
            raise SuntiltError(_esptool_steps(str(console.port.port), bool(console.heard.strip())))


def _esptool_steps(port: str, heard: bool) -> str:
    cause = "the board has no MicroPython" if heard else "the board is silent"
    remedy = "" if heard else "check its power and cable, and if it has no MicroPython, "
    return (
        f"{port}: {cause}; {remedy}download the .bin from micropython.org/download/ESP32_GENERIC, "
        f"then run `pip install esptool`, `esptool --port {port} erase-flash`, "
        f"`esptool --port {port} write-flash 0x1000 FILE.bin`, and flash again"
    )


def _check_board(remote: Any, replace: bool) -> int:
    """Refuses what suntilt cannot or should not go on. Returns the board's bytecode version."""
    remote.exec("import os, sys, machine\ntry:\n import esp32\nexcept ImportError:\n esp32 = None")
    version, is_esp32, bytecode = remote.eval(
        "(sys.implementation.version[:2], bool(esp32), getattr(sys.implementation, '_mpy', 0))"
    )
    if not is_esp32:
        raise SuntiltError("the board is not an ESP32; the firmware runs on nothing else")
    if version < _OLDEST_MICROPYTHON:
        raise SuntiltError(
            f"the board has MicroPython {version[0]}.{version[1]}; install 1.23 or later"
        )
    if _is_foreign(_main(remote)) and not replace:
        remote.exec_raw_no_follow("machine.reset()")
        raise SuntiltError(
            f"the board runs another program's main.py; give --force to replace it, "
            f"which keeps a copy as {_KEPT_MAIN}"
        )
    # If the cable is pulled and the power stays, this takes the board back to its job.
    remote.exec("machine.WDT(timeout=600000).feed()")
    return int(bytecode) & 0xFF


def _main(remote: Any) -> bytes:
    return bytes(remote.fs_readfile("/main.py")) if remote.fs_exists("/main.py") else b""


def _is_foreign(main: bytes) -> bool:
    has_code = any(
        line.strip() and not line.lstrip().startswith(b"#") for line in main.splitlines()
    )
    return has_code and b"tiltfw" not in main


def _upload(remote: Any, files: dict[str, bytes], main: bytes, progress: Progress) -> None:
    progress("Making room", 0)
    if not remote.fs_exists("/fw"):
        remote.fs_mkdir("/fw")
    names = remote.eval("os.listdir('/fw')")
    running = max((int(name) for name in names if name.isdigit()), default=0)
    remote.exec(_REMOVE_TREE)
    for name in names:
        if name == "new" or (name.isdigit() and int(name) != running):
            remote.exec(f"remove_tree('/fw/{name}')")
    for folder in sorted({parent for path in files for parent in PurePosixPath(path).parents}):
        remote.fs_mkdir(str(_STAGE / folder))
    total, done = sum(map(len, files.values())), 0
    for path, data in files.items():
        progress(path, done / total)
        _write_verified(remote, f"{_STAGE}/{path}", data)
        done += len(data)
    progress("Switching over", 1)
    remote.exec(f"os.rename('{_STAGE}', '/fw/{running + 1}')")
    if (old_main := _main(remote)) != main:
        progress("main.py", 1)
        if _is_foreign(old_main):
            _write_verified(remote, _KEPT_MAIN, old_main)
        _write_verified(remote, "/main.new", main)
        remote.exec("os.rename('/main.new', '/main.py')")


def _write_verified(remote: Any, path: str, data: bytes) -> None:
    remote.fs_writefile(path, data, chunk_size=512)
    if remote.fs_hashfile(path, "sha256") != hashlib.sha256(data).digest():
        raise TransportError(f"{path} reads back wrong")
