"""The power is cut at each write of an update by air, and of a rollback, on real littlefs."""

import shutil
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from bench import rig
from bench.report import Figures, against_targets
from bench.updates import board_on_mosquitto, leave, outcome, signed
from suntilt.link.release import bytecode_version, files_for
from tiltsim.boards.firmware import firmware_sources
from tiltsim.esp32.flash import Flash
from tiltsim.world.faults import Injection

# By how each ends. New settings alone are installed with a copy of the whole firmware.
_FILES: dict[str, dict[str, bytes]] = {
    "taken": {},
    "rolled-back": {"tiltfw.py": b"import missing", "tiltfw.pack": bytes(5000)},
}
_STOW_TILT = 40  # a short way from the tilt of November, since it is travelled at every cut
FAILED = "did not stow"


class _TornFlash(Flash):
    """Before a write, it tries the board on a copy in which only half of that write happened."""

    def __init__(self, path: Path, wiring: dict[str, Any], every: int) -> None:
        super().__init__(path)
        self._wiring, self._every = wiring, every
        self.found: list[str] = []

    def _write_or_tear(self, start: int, data: bytes) -> None:
        if self.writes % self._every == 0:
            copy = Path(shutil.copy(self.path, self.path.with_name("cut.img")))
            Flash(copy)._write(start, data[: len(data) // 2])
            self.found.append(_mode_once_stowed(copy, self._wiring))
        super()._write_or_tear(start, data)


def _mode_once_stowed(image: Path, wiring: dict[str, Any]) -> str:
    board = rig.headless(image, wiring)
    world = board.world
    world.network.reaches_loopback = False  # or it would throw the uncut board off the broker
    world.inject([Injection("wind-stuck", 0)])
    give_up_s = world.now_s + 60
    while not board.wakes and world.now_s < give_up_s:
        board.run_until(world.now_s + 2)
    report = board.wakes[0].report if board.wakes else None
    if report and not report["fault"] and abs(world.mount.tilt - _STOW_TILT) < 1.5:
        return str(report["mode"])
    return FAILED


def after_each_cut(ending: str, every: int = 1, has_firmware: bool = False) -> list[str]:
    """The mode in which the board stowed, or FAILED. The update turns monthly into daily."""
    with board_on_mosquitto({"storm_pin": 27, "stow_tilt": _STOW_TILT}) as board:
        wiring, files = board.world.wiring, _FILES[ending]
        if has_firmware:
            files = files_for(firmware_sources(), wiring, bytecode_version())
        board.flash = flash = _TornFlash(board.flash.path, wiring, every)
        leave(board, signed(board, 1, {"mode": "daily"}, files))
        board.run_until(board.world.now_s + 1500)
        if outcome(board)["status"] != ending:
            raise SystemExit(f"the update was not {ending}: {outcome(board)}")
    return flash.found


def measure() -> Figures:
    with ProcessPoolExecutor() as pool:
        counts = dict(zip(_FILES, map(Counter, pool.map(after_each_cut, _FILES)), strict=True))
    return against_targets(
        (
            f"Cuts after which it did not stow, in an update that is {ending.replace('-', ' ')}",
            f"{count[FAILED]} of {count.total()}",
            "0",
            not count[FAILED],
        )
        for ending, count in counts.items()
    )
