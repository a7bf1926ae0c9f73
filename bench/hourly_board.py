"""Hourly mode on real MicroPython and littlefs: flash wear and the log."""

import collections
import tempfile
from pathlib import Path

from bench import rig
from bench.hourly import AXES
from bench.report import Figures, against_targets
from suntilt.config.source import Source
from suntilt.published.sites import site_climate
from suntilt.scoring.simulation import talking_to
from tiltsim.boards.micropython import MicroPythonBoard
from tiltsim.esp32.flash import BLOCKS, Flash
from tiltsim.world.epoch import DAY_S
from tiltsim.world.world import World

RATED_ERASES = 100_000  # of each block, for the NOR flash of ESP32 modules
_DAYS, _LIFE_DAYS = 7, 25 * 365


class _CountingFlash(Flash):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.erases: collections.Counter[int] = collections.Counter()

    def flash_erase(self, block: int) -> None:
        self.erases[block] += 1
        super().flash_erase(block)


def _events(board: MicroPythonBoard) -> int:
    with talking_to(board) as console:
        count = 0
        while events := console.ask(f"log {count}")["events"]:
            count += len(events)
    return count


def measure() -> Figures:
    chosen = AXES["North-south"] | {"mode": "hourly", "actuator": "linear", "horizon": [5.5] * 72}
    settings = Source(site_climate("new-delhi"), chosen).settings
    with tempfile.TemporaryDirectory() as folder:
        image = Path(folder, "flash.img")
        rig.flash_and_calibrate(image, settings)
        world, flash = World(settings, rig.NOVEMBER_2030_S), _CountingFlash(image)
        world.rtc.set_right()
        board = MicroPythonBoard(world, flash)
        board.run_until(world.now_s + 600)
        logged, first = _events(board), len(board.wakes)
        flash.erases.clear()
        board.run_until(world.now_s + _DAYS * DAY_S)
        erases = flash.erases.copy()
        moves = sum(abs(wake.turned) > 0.3 for wake in board.wakes[first:])
        logged = _events(board) - logged
    mean = erases.total() / BLOCKS * _LIFE_DAYS / _DAYS
    most = max(erases.values()) * _LIFE_DAYS / _DAYS
    rated = str(RATED_ERASES)
    return against_targets(
        [
            ("Moves a day", f"{moves / _DAYS:.1f}", "", moves > 10 * _DAYS),
            ("Block erases a day", f"{erases.total() / _DAYS:.0f}", "", True),
            (
                "Erases of a block in 25 years, spread evenly",
                f"{mean:.0f}",
                rated,
                mean < RATED_ERASES,
            ),
            (
                "The same at the pace of the week's most erased block",
                f"{most:.0f}",
                rated,
                most < RATED_ERASES,
            ),
            ("Events logged in the week", str(logged), "0", not logged),
        ]
    )
