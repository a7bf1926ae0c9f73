"""The firmware's heap and flash, on real MicroPython."""

import tempfile
from pathlib import Path

from bench import rig
from bench.interpreters import call_on_micropython
from bench.report import Figures, against_targets
from suntilt.config.file import OPTIONAL_PINS
from suntilt.config.source import Source
from suntilt.link.release import bytecode_version, release_files
from suntilt.published.sites import site_climate
from suntilt.scoring.simulation import talking_to
from tiltsim.boards.firmware import firmware_sources
from tiltsim.boards.micropython import MicroPythonBoard
from tiltsim.world.epoch import DAY_S
from tiltsim.world.faults import Injection

MAX_HEAP_KB = 80
_COMMANDS = (
    "help",
    "get",
    "status",
    "probe",
    "plan yearly",
    "plan daily 6",
    "move 50",
    "log",
    "set mode yearly",
    "auto",
)


def _exercise(board: MicroPythonBoard) -> dict[str, int]:
    """Every module in use: the console, the GPS, a move, a storm and a jam. Returns each
    step's peak in bytes."""
    world, peaks = board.world, {}
    with talking_to(board) as console:
        for command in _COMMANDS:
            console.ask(command, 900)
            peaks[command], board.peak_heap = board.peak_heap - board.heap_before_main, 0
    world.inject(
        [
            Injection("storm", world.now_s + 600),
            Injection("jam", world.now_s + 610, world.now_s + 900),
        ]
    )
    board.run_until(world.now_s + DAY_S / 12)
    if any(wake.report["fault"] == "crash" for wake in board.wakes) or abs(world.mount.tilt) > 1.5:
        raise SystemExit(
            f"the firmware did not get through its paces: {board.chip.output[-500:]!r}"
        )
    return peaks | {"job": board.peak_heap - board.heap_before_main}


def measure() -> Figures:
    # A panel that looks sideways takes the most memory to plan for.
    settings = Source(site_climate("kathmandu"), OPTIONAL_PINS | {"azimuth": 60}).settings
    with tempfile.TemporaryDirectory() as folder:
        image = Path(folder, "flash.img")
        rig.flash_and_calibrate(image, settings)
        peaks = _exercise(rig.headless(image, settings, weigh=True))
    # The search for a tilt makes no hardware call, so its memory is weighed alone and added.
    peaks["plan yearly"] += call_on_micropython("weights", "light_bytes", settings)
    peak_kb = max(peaks.values()) / 1000
    sources = firmware_sources()
    compiled_kb, source_kb = (
        sum(map(len, release_files(sources, version).values())) / 1000
        for version in (bytecode_version(), None)
    )
    return against_targets(
        [
            ("Peak live heap", f"{peak_kb:.1f} kB", f"{MAX_HEAP_KB} kB", peak_kb <= MAX_HEAP_KB),
            ("The same in unattended wakes alone", f"{peaks['job'] / 1000:.1f} kB", "", True),
            ("Size in flash, compiled", f"{compiled_kb:.1f} kB", "", True),
            ("Size in flash, as source", f"{source_kb:.1f} kB", "", True),
        ]
    )
