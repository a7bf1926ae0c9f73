"""Putting the firmware onto a board, through mpremote.

A release goes into /fw/new with its settings, is verified, and becomes /fw/N by one rename.
main.py starts the highest N, so a cable pulled at any point leaves the old or the new one.
"""

import contextlib
import errno
import hashlib
import io
import time
from collections.abc import Callable, Mapping
from typing import Any

import serial
from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from suntilt.errors import SuntiltError
from suntilt.link.chip import check_chip
from suntilt.link.console import Console
from suntilt.link.release import release_files
from suntilt.text import printable
from tiltfw.storage import records, saved_settings

Progress = Callable[[str, float], None]  # the step that begins, and the share already done

_INTERRUPT_S = (1.8, 12.0)  # to reach the prompt: as the board is, and after a reset
_STAGE = "/fw/new"
_SPARE_BLOCKS = 16  # for folders, main.py, and the records that the release will write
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
            try:
                files = release_files(sources, check_chip(remote, values))
                files["settings.new"] = records.encode(values, saved_settings.FORMAT)
                _take_over(remote, replace)
                _upload(remote, files, sources["main.py"].encode(), progress)
            except SuntiltError:
                remote.exec_raw_no_follow("machine.reset()")  # back to what it was doing
                raise
            progress("Restarting", 1)
            remote.exec_raw_no_follow("machine.reset()")
    except (TransportError, OSError, SyntaxError, ValueError) as error:
        cause = printable(str(error).strip().rpartition("\n")[2], 80)
        if type(error) is OSError and error.errno == errno.EIO:  # as mpremote passes it on
            raise SuntiltError(
                "the board's flash cannot be written; erase it with esptool, or replace the board"
            ) from None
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


def _take_over(remote: Any, replace: bool) -> None:
    if _is_foreign(_main(remote)) and not replace:
        raise SuntiltError(
            f"the board runs another program's main.py; give --force to replace it, "
            f"which keeps a copy as {_KEPT_MAIN}"
        )
    # If the cable is pulled and the power stays, this takes the board back to its job.
    remote.exec("machine.WDT(timeout=600000).feed()")


def _main(remote: Any) -> bytes:
    return bytes(remote.fs_readfile("/main.py")) if remote.fs_exists("/main.py") else b""


def _is_foreign(main: bytes) -> bool:
    has_code = any(
        line.strip() and not line.lstrip().startswith(b"#") for line in main.splitlines()
    )
    return has_code and b"tiltfw" not in main


def _upload(remote: Any, files: dict[str, bytes], main: bytes, progress: Progress) -> None:
    progress("Making room", 0)
    names = remote.eval("os.listdir('/fw')") if remote.fs_exists("/fw") else []
    running = max((int(name) for name in names if name.isdigit()), default=0)
    remote.exec(_REMOVE_TREE)
    for name in names:
        if name == "new" or (name.isdigit() and int(name) != running):
            remote.exec(f"remove_tree('/fw/{name}')")
    total, done = sum(map(len, files.values())), 0
    block_bytes, _, blocks, free_blocks = remote.eval("os.statvfs('/')[:4]")
    free_blocks *= free_blocks <= blocks  # folders count twice, so it can wrap below zero
    if (short := total + _SPARE_BLOCKS * block_bytes - free_blocks * block_bytes) > 0:
        raise SuntiltError(
            f"the board's flash is full, and {short // 1000 + 1} kB more must be free; "
            "list its files with `mpremote ls`, remove some with `mpremote rm`, and flash again"
        )
    if not remote.fs_exists("/fw"):
        remote.fs_mkdir("/fw")
    remote.fs_mkdir(_STAGE)
    for path, data in files.items():
        _write_verified(
            remote,
            f"{_STAGE}/{path}",
            data,
            lambda sent, _, path=path, done=done: progress(path, (done + sent) / total),
        )
        done += len(data)
    progress("Switching over", 1)
    remote.exec(f"os.rename('{_STAGE}', '/fw/{running + 1}')")
    if (old_main := _main(remote)) != main:
        progress("main.py", 1)
        if _is_foreign(old_main):
            _write_verified(remote, _KEPT_MAIN, old_main)
        _write_verified(remote, "/main.new", main)
        remote.exec("os.rename('/main.new', '/main.py')")


def _write_verified(remote: Any, path: str, data: bytes, on_sent: Any = None) -> None:
    remote.fs_writefile(path, data, chunk_size=512, progress_callback=on_sent)
    if remote.fs_hashfile(path, "sha256") != hashlib.sha256(data).digest():
        raise TransportError(f"{path} reads back wrong")
