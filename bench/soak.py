"""Years of random faults, judged from the world's side."""

import datetime
import random
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from bench.climates import random_settings
from bench.report import Figures, markdown_table
from suntilt.scoring.simulation import FaultSpan, Run, simulate
from tiltfw.settings.schema import validate
from tiltsim.world.epoch import DAY_S
from tiltsim.world.faults import FAULTS
from tiltsim.world.safety import SENSOR_ERROR_DEG

RECOVERY_DAYS = 2
YEARS = 300


@dataclass(frozen=True)
class Outcome:
    seed: int
    faults: int
    broken_rules: list[str]
    longest_stall_s: float
    furthest_beyond_deg: float


def broken_rules(run: Run, faults: list[FaultSpan]) -> list[str]:
    """The world's safety rules, and one more: once a fault is over, the panel is put right."""
    rules, world = list(run.board.world.safety.violations), run.board.world
    allowed_deg = world.wiring["deadband"] + SENSOR_ERROR_DEG
    grace = datetime.timedelta(RECOVERY_DAYS)
    for day in run.days:
        if not any(fault.first <= day.date <= (fault.last or day.date) + grace for fault in faults):
            on_target = day.target is not None and abs(day.tilt - day.target) <= allowed_deg
            if day.fault or day.reason != "schedule" or not on_target:
                return [*rules, "not recovered"]
    still_waking = run.board.wakes and world.now_s - run.board.wakes[-1].end_s < 2 * DAY_S
    return rules if still_waking else [*rules, "not recovered"]


def soak(seed: int, days: int = 365, sources: Mapping[str, str] | None = None) -> Outcome:
    rng = random.Random(seed)
    settings = random_settings(rng, round(rng.uniform(-70, 70), 2))
    settings["mode"] = rng.choice(("daily", "monthly", "monthly", "seasonal"))
    settings["actuator"] = rng.choice(("servo", "linear"))
    settings["sensor"] = rng.choice(("mpu6050", "adxl345"))
    if rng.random() < 0.25:
        settings |= {"gps_rx_pin": 34, "gps_tx_pin": 23, "gps_power_pin": 4, "led_pin": 2}
    start = datetime.date(2027, 1, 1) + datetime.timedelta(rng.randrange(3650))
    faults = []
    for _ in range(rng.randint(6, 14)):
        length = rng.randint(0, days // 15)
        first = start + datetime.timedelta(rng.randrange(days - length - RECOVERY_DAYS - 1))
        faults.append(
            FaultSpan(rng.choice(list(FAULTS)), first, first + datetime.timedelta(length))
        )
    run = simulate(validate(settings), start, days, seed, faults, sources)
    safety = run.board.world.safety
    return Outcome(
        seed,
        len(faults),
        broken_rules(run, faults),
        safety.longest_stall_s,
        safety.furthest_beyond_deg,
    )


def measure() -> Figures:
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(soak, range(YEARS)))
    failed = [outcome for outcome in outcomes if outcome.broken_rules]
    rows = [
        ["Simulated years, each with its own site and parts", str(YEARS)],
        ["Faults injected", str(sum(outcome.faults for outcome in outcomes))],
        ["Years in which a rule was broken", str(len(failed))],
        ["Longest stall", f"{max(outcome.longest_stall_s for outcome in outcomes):.2f} s"],
        [
            "Furthest driven beyond the range",
            f"{max(o.furthest_beyond_deg for o in outcomes):.2f}°",
        ],
    ]
    return Figures(markdown_table(["", "Result"], rows), [str(outcome) for outcome in failed])
