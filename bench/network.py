"""What the network costs, and what its troubles do to the panel."""

import contextlib
import datetime
import random
import shutil
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from bench import mosquitto, rig
from bench.footprint import EVERY_FEATURE, describe_memory, fullest, memory_row
from bench.report import Figures, against_targets
from suntilt.config.source import Source
from suntilt.published.sites import site_climate
from suntilt.scoring import harvest
from suntilt.scoring.run import FaultSpan, Run
from suntilt.scoring.simulation import calibrated_board, simulate
from tiltsim.boards.base import BaseBoard
from tiltsim.boards.micropython import MicroPythonBoard
from tiltsim.esp32.ram import Ram
from tiltsim.world.energy import BOARDS, MOTOR_WATTS
from tiltsim.world.epoch import to_datetime
from tiltsim.world.faults import NETWORK_FAULTS, Injection

MAX_OWN_USE_PERCENT, MAX_ANSWER_S = 0.5, 2
PLAIN = {"wifi_ssid": "Home", "wifi_password": "open sesame", "mqtt_url": "mqtt://broker.local"}
_TLS = PLAIN | {"mqtt_url": "mqtts://broker.local", "mqtt_ca": "MIIB" * 100}  # the world's own
_START = datetime.date(2027, 1, 1)
_DAYS = 14


def random_network(rng: random.Random) -> dict[str, Any]:
    """Settings for a board of the soak. It reports seldom, so that its year stays quick."""
    login = rng.choice(({}, {"mqtt_user": "roof", "mqtt_password": "swordfish"}))
    return rng.choice((PLAIN, _TLS)) | login | {"report_minutes": rng.choice((720, 1440))}


def storm_answer_s(board: BaseBoard, after_s: float) -> tuple[float, float]:
    """A storm rises this long into the next session. Returns the seconds from then until the radio
    is off, and until the motor starts."""
    world, radio = board.world, board.chip.radio
    times: dict[str, float] = {}

    def watch() -> None:
        is_on = radio.wlan_active(None)
        if is_on and not times:
            times["storm"] = world.now_s + after_s
            world.inject([Injection("storm", times["storm"], times["storm"] + 60)])
        if times and not is_on:
            times.setdefault("off", world.now_s)
        if times and world.motor.powered:
            times.setdefault("motor", world.now_s)

    board.chip.on_wait = watch
    board.run_until(world.now_s + 1200)
    board.chip.on_wait = None
    return times["off"] - times["storm"], times["motor"] - times["storm"]


def _source(changes: dict[str, Any]) -> Source:
    return Source(site_climate("kathmandu"), {"actuator": "linear"} | changes)


def _kwh(run: Run) -> float:
    return sum(run.board.world.usage.kwh(BOARDS["low-power"], MOTOR_WATTS["linear"]).values())


def _own_use(network: dict[str, Any]) -> tuple[float, float]:
    """In kWh a year, and in percent of the gain: a year without reports, and what they add."""
    quiet = _source({})
    silent, reporting = (simulate(s.settings, _START, _DAYS) for s in (quiet, _source(network)))
    if reporting.board.world.network.broker.reports < 0.94 * 96 * _DAYS:
        raise SystemExit("the board did not report every quarter of an hour")
    year = simulate(quiet.settings, _START, 365)
    kwh = _kwh(year) + (_kwh(reporting) - _kwh(silent)) * 365 / _DAYS
    return kwh, 100 * kwh / quiet.panel_kwh(harvest.by_model(year, quiet).gain.kwh_per_kw)


def _troubled(fault: str) -> tuple[float, list[float], list[float]]:
    """The longest use of the radio, and the answers to storms at each half second of a session."""
    longest_s, answers = 0.0, []
    for network in (PLAIN, _TLS):
        source = _source(network | {"storm_pin": 27})
        run = simulate(source.settings, _START, 3, faults=[FaultSpan(fault, _START)])
        longest_s = max(longest_s, run.board.chip.radio.longest_s)
        board = calibrated_board(source.settings, rig.NOVEMBER_2030_S)
        world = board.world
        for step in range(12):
            board.run_until(world.now_s + 3600)  # until it is calm, and back at its tilt
            world.inject([Injection(fault, 0, world.now_s + 1200)] * (fault != "radio-brownout"))
            answers.append(storm_answer_s(board, step / 2))
    busy = [answer for answer in answers if answer[0] > 0]
    return longest_s, [off_s for off_s, _ in busy], [motor_s for _, motor_s in busy]


def _scan_answer_s() -> float:
    """Until the radio is off, from a storm that rises as the scan after a reset begins."""
    board = calibrated_board(_source(PLAIN | {"storm_pin": 27}).settings, rig.NOVEMBER_2030_S)
    board.run_until(board.world.now_s + 3600)
    board.chip.cut_power()
    return storm_answer_s(board, 0.01)[0]


@contextlib.contextmanager
def _first_sessions(changes: dict[str, Any]) -> Iterator[Callable[[], MicroPythonBoard]]:
    """Makes boards with every feature that have just started, and for which a command waits."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with mosquitto.for_a_board(folder, has_tls=True, has_largest_root=True) as network:
            settings = _source(EVERY_FEATURE | network | changes).settings
            rig.flash_and_calibrate(folder / "flash.img", settings)
            board = rig.headless(folder / "flash.img", settings)
            board.run_until(board.world.now_s + 300)  # or the calibration would outrank a command

            def commanded() -> MicroPythonBoard:
                image = Path(shutil.copy(folder / "flash.img", folder / "copy.img"))
                board = rig.headless(image, settings, weigh=True)
                with rig.at_its_broker(board) as broker:
                    broker.send(board.chip.unique_id, "command", "move 30", sent_at=0)
                return board

            yield commanded


def fullest_report() -> Ram:
    """A first session, which has the time, discovery, a command and a storm warning."""
    with _first_sessions({"remote_updates": True}) as commanded:
        board = commanded()
        end = to_datetime(board.world.now_s + 3600).isoformat()
        with rig.at_its_broker(board) as broker:
            broker.send(board.chip.unique_id, "storm", end, sent_at=0)
        return fullest(_weigh_sessions(board))


def _ended_by_a_storm() -> Ram:
    """At the worst moment of a first session."""
    with _first_sessions({"storm_input": "normally-open"}) as commanded:
        return fullest(_weigh_sessions(commanded(), n / 2)[0] for n in range(6, 14))


def _weigh_sessions(board: MicroPythonBoard, storm_after_s: float = 0) -> list[Ram]:
    """The memory of each wake that uses the radio. A storm may rise during the first."""
    world = board.world

    def raise_storm() -> None:
        if board.chip.radio.wlan_active(None):
            world.inject([Injection("storm", world.now_s + storm_after_s)])
            board.chip.on_wait = None

    board.chip.on_wait = raise_storm if storm_after_s else None
    board.run_until(world.now_s + 300)
    if board.wakes[-1].report["reason"] != ("storm" if storm_after_s else "warning"):
        raise SystemExit(f"the board did not do as it should: {board.chip.output[-500:]!r}")
    return [boot.ram for boot in board.boots if boot.ram.peak_taken_bytes]


def measure() -> Figures:
    with ProcessPoolExecutor() as pool:
        years = pool.map(_own_use, (PLAIN, _TLS))
        longest, offs, motors = zip(*pool.map(_troubled, NETWORK_FAULTS), strict=True)
        uses = list(years)
    off_s, motor_s = max(map(max, offs)), max(map(max, motors))
    most = MAX_OWN_USE_PERCENT
    names = "A year's own use on the low-power board, of a 400 W panel's gain", "The same with TLS"
    return against_targets(
        [
            *(
                (name, f"{kwh:.3f} kWh, {share:.2f}%", f"{most}%", share < most)
                for name, (kwh, share) in zip(names, uses, strict=True)
            ),
            memory_row("Memory over TLS, with every feature and message", fullest_report()),
            (
                "The same when a storm ends it, and the panel stows",
                describe_memory(_ended_by_a_storm()),
                "",
                True,
            ),
            ("Longest use of the radio, under any one fault", f"{max(longest):.1f} s", "", True),
            (
                "From a storm input until the radio is off",
                f"{off_s:.1f} s",
                f"{MAX_ANSWER_S} s",
                off_s < MAX_ANSWER_S,
            ),
            ("The same during the daily scan", f"{_scan_answer_s():.1f} s", "", True),
            ("And until the motor starts, if the panel sways", f"{motor_s:.1f} s", "", True),
        ]
    )
