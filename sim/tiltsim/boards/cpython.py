"""A board in virtual time, where years take seconds."""

import contextlib
import functools
import json
import math
import re
import traceback
from collections.abc import Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from tiltfw import store
from tiltfw.settings import schema as settings
from tiltsim.boards.firmware import firmware_sources
from tiltsim.boards.sandbox import Sandbox
from tiltsim.esp32.chip import Chip, Reset
from tiltsim.esp32.files import Files
from tiltsim.esp32.hardware import Hardware
from tiltsim.world.epoch import DAY_S
from tiltsim.world.world import World

_STAND_INS = ("machine", "esp32", "time", "select")
_CTRL_C = 3


class Wake(NamedTuple):
    """A wake that reached its end."""

    end_s: float
    report: dict[str, Any]  # the line that the firmware printed
    tilt: float  # the true one
    turned: float


class Stopped(BaseException):
    """The simulation is over, whatever the firmware was doing."""


@functools.cache
def _stand_in_sources() -> dict[str, str]:
    folder = Path(__file__).parent.parent / "esp32/onboard"
    return {
        f"tiltsim/esp32/onboard/{n}.py": (folder / f"{n}.py").read_text("utf-8") for n in _STAND_INS
    }


class BaseBoard:
    """Boots a program again after every sleep and reset. Subclasses supply the interpreter."""

    def __init__(self, world: World) -> None:
        self.world, self.chip = world, Chip(world)
        self.wakes: list[Wake] = []
        self._hardware = Hardware(self.chip)
        self._give_up_s = math.inf
        self._tilt_at_boot = 0.0

    def run_until(self, until_s: float) -> None:
        """A wake that is under way at `until_s` is allowed to finish."""
        self._give_up_s = until_s + DAY_S
        with contextlib.suppress(Stopped):
            while self.chip.wait_for_boot(until_s):
                self._tilt_at_boot = self.world.mount.tilt
                with contextlib.suppress(Reset):
                    self.chip.boot_time()
                    self._run_main()
                    while True:  # idle at the REPL, until a watchdog bites
                        with contextlib.suppress(KeyboardInterrupt):
                            self._call("sleep_us", 10**9)

    def _run_main(self) -> None:
        raise NotImplementedError

    def _call(self, name: str, *arguments: Any) -> Any:
        result = self._hardware.call(name, *arguments)
        if self.chip.input and _CTRL_C in self.chip.input:
            self.chip.input.remove(_CTRL_C)
            raise KeyboardInterrupt
        if self.world.now_s > self._give_up_s:
            raise Stopped
        return result

    def _write(self, text: str) -> None:
        if self.chip.running:
            self.chip.output += text.replace("\n", "\r\n").encode()
            for report in re.findall(r"(?m)^# (\{.*)\n", text):
                tilt = self.world.mount.tilt
                self.wakes.append(
                    Wake(self.world.now_s, json.loads(report), tilt, tilt - self._tilt_at_boot)
                )


class Board(BaseBoard):
    """On CPython. It runs the unchanged main.py, unless `sources` is replaced."""

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.sources: Mapping[str, str] = firmware_sources()
        self.files = Files()
        self.files.before_commit = lambda: self._call("sleep_us", 20_000)
        link = {"tiltsim.esp32.onboard.link": SimpleNamespace(call=self._call)}
        stand_ins = Sandbox(_stand_in_sources(), link)
        self._built_in = {
            name: stand_ins.load(f"tiltsim.esp32.onboard.{name}") for name in _STAND_INS
        }
        os_names = ("listdir", "mkdir", "stat", "remove", "rename")
        self._built_in["os"] = SimpleNamespace(**{n: getattr(self.files, n) for n in os_names})

    def deliver(self, values: dict[str, Any]) -> None:
        """Leave settings for the next boot, as `suntilt flash` does."""
        self.files.contents["/settings.new"] = store.encode(values, settings.FORMAT)

    def _run_main(self) -> None:
        stdin = SimpleNamespace(buffer=SimpleNamespace(read=self._read))
        system = SimpleNamespace(
            path=["", "/lib"], stdin=stdin, stdout=SimpleNamespace(write=self._write)
        )
        ram = Sandbox(
            self.sources, self._built_in | {"sys": system}, open=self.files.open, print=self._print
        )
        system.modules = ram.modules
        try:
            ram.run("main.py")
        except (Exception, KeyboardInterrupt):
            self._write(traceback.format_exc())
        self._write(">>> ")

    def _read(self, count: int) -> bytes:
        self._call("poll", -1)
        return bytes([self.chip.input.pop(0)])

    def _print(self, *values: object) -> None:
        self._write(" ".join(map(str, values)) + "\n")
