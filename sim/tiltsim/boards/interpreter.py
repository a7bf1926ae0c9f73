"""One boot of real MicroPython, as a child process whose hardware calls arrive by pipe."""

import contextlib
import importlib.util
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tiltsim.esp32 import costs
from tiltsim.esp32.chip import Chip, Reset
from tiltsim.esp32.flash import Flash
from tiltsim.esp32.onboard.errors import PASSED_ON

# An ESP32 has 164 kB, and its objects take about three quarters of the room that these do.
HEAP_KB = 210
_STAND_INS_KB = 33  # they share the heap, and an ESP32 has none


def micropython_command() -> list[str] | None:
    if importlib.util.find_spec("micropython_unix"):
        return [sys.executable, "-m", "micropython_unix"]
    path = shutil.which("micropython")
    return [path] if path else None


class Interpreter:
    """`stdin` is the read end of a pipe that the caller feeds."""

    def __init__(self, chip: Chip, flash: Flash, stdin: int, flags: list[str]) -> None:
        self._chip, self._flash, self._has_booted = chip, flash, False
        command = micropython_command()
        if command is None:
            raise FileNotFoundError("micropython")
        self.requests, their_requests = os.pipe()
        their_replies, self._replies = os.pipe()
        self.output, their_output = os.pipe()
        os.set_blocking(self.output, False)
        package = Path(__file__).parent.parent
        arguments = [their_requests, their_replies, flash.path.resolve(), package.parent, *flags]
        self.process = subprocess.Popen(
            [
                *command,
                "-X",
                f"heapsize={HEAP_KB + _STAND_INS_KB}K",
                "-i",
                package / "esp32/onboard/boot.py",
                *map(str, arguments),
            ],
            stdin=stdin,
            stdout=their_output,
            stderr=their_output,
            pass_fds=(their_requests, their_replies),
            env={
                name: value for name, value in os.environ.items() if name != "HOME"
            },  # no history file
            start_new_session=True,  # Ctrl-C in our own terminal is not meant for it
        )
        for descriptor in (their_requests, their_replies, their_output):
            os.close(descriptor)
        self.heap_bytes = 0  # live at the last call, if it was started with --weigh

    def next_call(self) -> tuple[str, list[Any]] | None:
        """Waits for it. None means that the process has ended."""
        line = b""
        while not line.endswith(b"\n"):
            if not (data := os.read(self.requests, 65536)):
                return None
            line += data
        name, arguments, self.heap_bytes, reads, allocated = json.loads(line)
        if self._has_booted:  # all before that is in the chip's time to start
            self._flash.reads += reads
            self._chip.owed_s += reads * costs.FLASH_READ_S + allocated * costs.ALLOCATED_BYTE_S
        self._has_booted = self._has_booted or name == "booted"
        return name, arguments

    def serve_flash(self, name: str, arguments: list[Any]) -> Any:
        """A call whose name begins with "flash_". A write returns whether the chip took it."""
        chip = self._chip
        if name == "flash_should_be_full":
            return "flash-full" in chip.world.active
        seconds = {"flash_program": costs.FLASH_PROGRAM_S, "flash_erase": costs.FLASH_ERASE_S}
        if name not in seconds:
            return getattr(self._flash, name)(*arguments)
        if self._has_booted:
            chip.owed_s += seconds[name]
            if "flash-worn" in chip.world.active:
                return False
        getattr(self._flash, name)(*arguments)
        if not chip.running:
            raise Reset
        return True

    def answer(self, work: Callable[[], Any]) -> None:
        """Reply with the result of `work`, or with the error that it raises."""
        try:
            reply = [None, work()]
        except PASSED_ON as error:
            kind = next(kind for kind in PASSED_ON if isinstance(error, kind))
            reply = [kind.__name__, error.args]
        data = json.dumps(reply).encode()
        with contextlib.suppress(BrokenPipeError):
            os.write(self._replies, b"%04d%s" % (len(data), data))

    def read_output(self) -> bytes:
        try:
            return os.read(self.output, 65536)
        except BlockingIOError:
            return b""

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for descriptor in (self.requests, self._replies, self.output):
            os.close(descriptor)
