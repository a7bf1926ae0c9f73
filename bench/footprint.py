"""The firmware's heap, flash reads and size, on real MicroPython."""

import contextlib
import tempfile
from pathlib import Path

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
    board.run_until(world.now_s + 300)  # past the console that a reset opens
    board.peak_heap = 0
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


def measure() -> Figures:
    # A panel that looks sideways takes the most memory to plan for.
    settings = Source(site_climate("kathmandu"), OPTIONAL_PINS | {"azimuth": 60}).settings
    with tempfile.TemporaryDirectory() as folder:
        image = Path(folder, "flash.img")
        rig.flash_and_calibrate(image, settings)
        peaks = _exercise(rig.headless(image, settings, weigh=True))
        rig.flash(image, settings)  # an update leaves the release before it in place
        rig.headless(image, settings).run_until(rig.NOVEMBER_2030_S + DAY_S / 12)
        boot, boot_s, ping, idle = _count_reads(rig.headless(image, settings))
    # The search for a tilt makes no hardware call, so its memory is weighed alone and added.
    search = call_on_micropython("weights", "light_bytes", settings)
    peak_kb, wake_kb = (max(peaks.values()) + search) / 1000, (peaks["job"] + search) / 1000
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
            ("Peak live heap", f"{peak_kb:.1f} kB", f"{HEAP_KB} kB", peak_kb <= HEAP_KB),
            (
                "The same in unattended wakes",
                f"{wake_kb:.1f} kB",
                f"{MAX_WAKE_HEAP_KB} kB",
                wake_kb <= MAX_WAKE_HEAP_KB,
            ),
            ("Size in flash, compiled", f"{compiled_kb:.1f} kB", "", True),
            ("Size in flash, as source", f"{source_kb:.1f} kB", "", True),
        ]
    )
