"""What the network costs, and what its troubles do to the panel."""

import datetime
import random
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from bench import mosquitto, rig
from bench.report import Figures, against_targets
from suntilt.config.file import OPTIONAL_PINS
from suntilt.config.secrets import certificate
from suntilt.config.source import Source
from suntilt.link import mqtt
from suntilt.published.sites import site_climate
from suntilt.scoring import harvest
from suntilt.scoring.simulation import FaultSpan, Run, calibrated_board, simulate
from tiltsim.boards.base import BaseBoard
from tiltsim.world.energy import BOARDS, MOTOR_WATTS
from tiltsim.world.faults import NETWORK_FAULTS, Injection

MAX_OWN_USE_PERCENT, MAX_HEAP_KB, MAX_ANSWER_S = 0.5, 120, 2
_PLAIN = {"wifi_ssid": "Home", "wifi_password": "open sesame", "mqtt_url": "mqtt://broker.local"}
_TLS = _PLAIN | {"mqtt_url": "mqtts://broker.local", "mqtt_ca": "MIIB" * 100}  # the world's own
_START = datetime.date(2027, 1, 1)
_DAYS = 14


def random_network(rng: random.Random) -> dict[str, Any]:
    """Settings for a board of the soak. It reports seldom, so that its year stays quick."""
    login = rng.choice(({}, {"mqtt_user": "roof", "mqtt_password": "swordfish"}))
    return rng.choice((_PLAIN, _TLS)) | login | {"report_minutes": rng.choice((360, 720))}


def storm_answer_s(board: BaseBoard, after_s: float) -> tuple[float, float]:
    """A storm rises this long into the next visit. Returns the seconds from then until the radio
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
    if reporting.board.world.network.broker.published < 0.94 * 96 * _DAYS:
        raise SystemExit("the board did not report every quarter of an hour")
    year = simulate(quiet.settings, _START, 365)
    kwh = _kwh(year) + (_kwh(reporting) - _kwh(silent)) * 365 / _DAYS
    return kwh, 100 * kwh / quiet.panel_kwh(harvest.by_model(year, quiet).gain.kwh_per_kw)


def _troubled(fault: str) -> tuple[float, list[float], list[float]]:
    """The longest use of the radio, and the answers to storms at each half second of a visit."""
    longest_s, answers = 0.0, []
    for network in (_PLAIN, _TLS):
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


def _heap_kb() -> tuple[float, float]:
    """With TLS: of a report, and of a first visit, which adds the time, discovery and a command."""
    if not mosquitto.program():
        raise SystemExit("this needs Mosquitto: apt install mosquitto")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        authority = mosquitto.make_certificates(folder)
        with mosquitto.running(folder, certificates=folder) as port:
            url, ca = f"mqtts://localhost:{port}", certificate(str(authority), folder)
            network = _PLAIN | {"mqtt_url": url, "mqtt_ca": ca}
            settings = _source(OPTIONAL_PINS | network).settings
            rig.flash_and_calibrate(folder / "flash.img", settings)
            board = rig.headless(folder / "flash.img", settings, weigh=True)
            board.world.network.reaches_loopback = True
            with mqtt.connect(mqtt.Login(url, authority=ca)) as broker:
                broker.leave_command(board.chip.unique_id, "stop")
            peaks: dict[int, int] = {}  # by boot

            def weigh() -> None:
                if board.chip.radio.wlan_active(None):
                    peaks[board.chip.boots] = max(peaks.get(board.chip.boots, 0), board.peak_heap)
                board.peak_heap = 0

            board.chip.on_wait = weigh
            board.run_until(board.world.now_s + 1200)
    if board.wakes[-1].report["reason"] != "stop":
        raise SystemExit(f"the board did not take its command: {board.chip.output[-500:]!r}")
    first, *_, last = ((peak - board.heap_before_main) / 1000 for peak in peaks.values())
    return last, first


def measure() -> Figures:
    with ProcessPoolExecutor() as pool:
        years = pool.map(_own_use, (_PLAIN, _TLS))
        longest, offs, motors = zip(*pool.map(_troubled, NETWORK_FAULTS), strict=True)
        uses = list(years)
    (heap_kb, first_kb), off_s, motor_s = _heap_kb(), max(map(max, offs)), max(map(max, motors))
    most = MAX_OWN_USE_PERCENT
    names = "A year's own use on the low-power board, of a 400 W panel's gain", "The same with TLS"
    return against_targets(
        [
            *(
                (name, f"{kwh:.3f} kWh, {share:.2f}%", f"{most}%", share < most)
                for name, (kwh, share) in zip(names, uses, strict=True)
            ),
            (
                "Peak live heap in a report",
                f"{heap_kb:.1f} kB",
                f"{MAX_HEAP_KB} kB",
                heap_kb <= MAX_HEAP_KB,
            ),
            (
                "The same with the time, discovery and a command",
                f"{first_kb:.1f} kB",
                f"{MAX_HEAP_KB} kB",
                first_kb <= MAX_HEAP_KB,
            ),
            ("Longest use of the radio, under any one fault", f"{max(longest):.1f} s", "", True),
            (
                "From a storm input until the radio is off",
                f"{off_s:.1f} s",
                f"{MAX_ANSWER_S} s",
                off_s < MAX_ANSWER_S,
            ),
            ("And until the motor starts, if the panel sways", f"{motor_s:.1f} s", "", True),
        ]
    )
