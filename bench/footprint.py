"""The firmware's heap, flash reads and size, on real MicroPython."""

import contextlib
import tempfile
from pathlib import Path
from typing import Any

from bench import rig
from bench.interpreters import call_on_micropython
from bench.report import Figures, against_targets
from suntilt.config.file import OPTIONAL_PINS
from suntilt.config.source import Source
from suntilt.link.console import Console
from suntilt.link.release import bytecode_version, release_files
from suntilt.published.sites import site_climate
from suntilt.scoring.simulation import talking_to
from tiltsim.boards.firmware import firmware_sources
from tiltsim.boards.interpreter import HEAP_KB
from tiltsim.boards.micropython import MicroPythonBoard
from tiltsim.boards.port import Port
from tiltsim.world.epoch import DAY_S
from tiltsim.world.faults import Injection

MAX_WAKE_HEAP_KB, MAX_READS = 120, 4000
# A panel that looks sideways takes the most memory to plan for.
_EVERY_PART = {"actuator": "linear", "azimuth": -60, "wifi_ssid": "roof", "ntp_server": "none"}
_EVERY_FEATURE = {
    "mode": "hourly",
    "horizon": [15] * 72,
    "storm_input": "anemometer",
    "wind_check_s": 200,
}
_COMMANDS = (
    "help",
    "get",
    "status",
    "probe",
    "plan yearly",
    "plan daily 6",
    "move 50",
    "log",
    "set albedo 0.3",
    "auto",
)


def _exercise(board: MicroPythonBoard) -> dict[str, int]:
    """Every module in use: the console, the GPS, a move, a storm, a jam, a return. Returns each
    step's peak in bytes."""
    world, peaks = board.world, {}
    with talking_to(board) as console:
        for command in _COMMANDS:
            console.ask(command, 900)
            peaks[command], board.peak_heap = board.peak_heap - board.heap_before_main, 0
    board.run_until(world.now_s + 300)  # past the console that a reset opens
    board.peak_heap = 0
    began_s = world.now_s
    troubles = ("storm", 100, 1300), ("jam", 110, 500)
    world.inject(Injection(name, began_s + start, began_s + end) for name, start, end in troubles)
    board.run_until(began_s + 1300)
    has_stowed = abs(world.mount.tilt) < 1.5
    board.run_until(began_s + 3600)
    has_returned = world.mount.tilt > 10
    if any(w.report["fault"] == "crash" for w in board.wakes) or not (has_stowed and has_returned):
        raise SystemExit(
            f"the firmware did not get through its paces: {board.chip.output[-500:]!r}"
        )
    return peaks | {"job": board.peak_heap - board.heap_before_main}


def _count_reads(board: MicroPythonBoard) -> tuple[int, float, int, int]:
    """To the console and its time, for a repeated ping, and the most for an idle wake."""
    with contextlib.closing(Port(board)) as port:
        began_s, console = board.world.now_s, Console(port)
        while b"type help" not in board.chip.output:
            port.wait(0.01)
        boot_reads, boot_s = board.flash.reads, board.world.now_s - began_s
        console.wake()
        before = board.flash.reads
        console.ask("ping")
        console.ask("ping")
        ping_reads = board.flash.reads - before
    board.run_until(board.world.now_s + 2 * DAY_S)
    idle_reads: list[int] = []
    while len(idle_reads) < 3:
        before, boots = board.flash.reads, board.chip.boots
        board.run_until(board.world.now_s + DAY_S / 4)
        idle_reads += [board.flash.reads - before] * (board.chip.boots - boots)
    return boot_reads, boot_s, ping_reads, max(idle_reads)


def _weigh(image: Path, settings: dict[str, Any]) -> tuple[float, float]:
    """In kB: the peak, and that of unattended wakes."""
    rig.flash_and_calibrate(image, settings)
    peaks = _exercise(rig.headless(image, settings, weigh=True))
    # The search for a tilt makes no hardware call, so its memory is weighed alone and added.
    peaks["plan yearly"] += call_on_micropython("weights", "light_bytes", settings)
    return max(peaks.values()) / 1000, peaks["job"] / 1000


def _heap_row(what: str, kb: float, most_kb: int) -> tuple[str, str, str, bool]:
    return what, f"{kb:.1f} kB", f"{most_kb} kB", kb <= most_kb


def measure() -> Figures:
    settings, fullest = (
        Source(site_climate("kathmandu"), OPTIONAL_PINS | _EVERY_PART | more).settings
        for more in ({}, _EVERY_FEATURE)
    )
    with tempfile.TemporaryDirectory() as folder:
        peak_kb, fullest_kb = _weigh(Path(folder, "fullest.img"), fullest)
        image = Path(folder, "flash.img")
        wake_kb = _weigh(image, settings)[1]
        rig.flash(image, settings)  # an update leaves the release before it in place
        rig.headless(image, settings).run_until(rig.NOVEMBER_2030_S + DAY_S / 12)
        boot, boot_s, ping, idle = _count_reads(rig.headless(image, settings))
    compiled_kb, source_kb = (
        sum(map(len, release_files(firmware_sources(), version).values())) / 1000
        for version in (bytecode_version(), None)
    )
    most = str(MAX_READS)
    return against_targets(
        [
            ("Flash reads from a reset to the console", str(boot), most, boot <= MAX_READS),
            ("Flash reads in an idle wake", str(idle), most, idle <= MAX_READS),
            ("Flash reads for a repeated `ping`", str(ping), "0", not ping),
            ("Time from a reset to the console", f"{boot_s:.1f} s", "", True),
            _heap_row("Heap in an unattended wake, with every part", wake_kb, MAX_WAKE_HEAP_KB),
            _heap_row("The same, hourly behind a horizon", fullest_kb, MAX_WAKE_HEAP_KB),
            _heap_row("That board's peak, at the console", peak_kb, HEAP_KB),
            ("Size in flash, compiled", f"{compiled_kb:.1f} kB", "", True),
            ("Size in flash, as source", f"{source_kb:.1f} kB", "", True),
        ]
    )
