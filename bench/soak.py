"""Years of random faults, judged from the world's side.

`python -m bench.soak FIRST_SEED COUNT` runs other seeds, and leaves the docs alone.
"""

import datetime
import functools
import itertools
import random
import sys
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

from bench.climates import random_incline, random_rows, random_settings
from bench.mounts import random_drive
from bench.network import random_network
from bench.report import Figures, markdown_table
from bench.soak_updates import Updates
from suntilt.config.wiring import with_those_that_fit
from suntilt.errors import SuntiltError
from suntilt.scoring import rules
from suntilt.scoring.rules import RECOVERY_DAYS
from suntilt.scoring.run import FaultSpan
from suntilt.scoring.simulation import simulate
from tiltfw.common.chips import CHIPS, describe
from tiltfw.settings import pins
from tiltfw.settings.schema import validate
from tiltsim.esp32.model import USUAL, release_name
from tiltsim.world.faults import FAULTS, NETWORK_FAULTS
from tiltsim.world.rig import Rig
from tiltsim.world.safety import RATED_DRIFT_DEG

FIRST_SEED, YEARS = 6_000_000, 1001
FIRST_ANEMOMETER_SEED, ANEMOMETER_YEARS = 7_000_000, 63
_IN_MID_MOVE = ("jam", "hang", "brownout", "crash", "sensor-dead", "sensor-frozen", "bus-noise")
_SLOW_FAULTS = ("storm", "wind", "sleep-broken")  # days of these are slow to simulate
# A board that wakes all day is slow to simulate. It gets the whole year of one seed in 40, and a
# short run beside the year of one in ten.
_BUSY_YEAR_EVERY, _BUSY_RUN_EVERY, _BUSY_DAYS = 40, 10, 12


@dataclass(frozen=True)
class Outcome:
    seed: int
    days: int
    features: list[str]
    faults: int
    updates: int
    broken_rules: list[str]
    needs_drift: bool  # a rule holds only by allowing for more than the sensor's rated drift
    stall_share: float  # of the rig's limit
    stow_stall_share: float  # of its limit for a stow
    furthest_beyond_deg: float
    unattended_s: float


def draw_board(rng: random.Random, is_busy: bool, is_long: bool) -> tuple[dict[str, Any], Rig]:
    settings = random_settings(rng, round(rng.uniform(-70, 70), 2))
    parts, rig = random_drive(rng)
    if rng.random() < 0.6:  # the slowest take long to simulate, so they are drawn less often
        rig = replace(rig, drive_speed_deg_s=rng.uniform(0.4, 5))
    if rng.random() < 0.35:
        parts, rig = {}, replace(rig, play_deg=None)  # a servo
    settings |= parts | {
        "longitude": round(rng.uniform(-180, 180), 2),
        "mode": rng.choice(("daily", "monthly", "monthly", "seasonal", "yearly")),
        "sensor": rng.choice(("mpu6050", "adxl345")),
        "storm_input": rng.choice(("normally-open", "normally-closed")),
    }
    chip, fitted = describe(rng.choice(CHIPS)), []
    settings |= pins.defaults(chip) | {"chip": chip.name, "storm_pin": chip.usual_pins["storm_pin"]}
    if rng.random() < 0.25:
        fitted += ["gps", "led"]
    if rng.random() < 0.3:
        fitted.insert(0, "button")
        # The snow contact is then looked at this often, which is slow to simulate.
        settings["calm_minutes"] = rng.choice((30, 120, 240, 240))
    if rng.random() < 0.15:
        settings["move_hour"] = rng.randrange(24)
    if rng.random() < (0.4 if is_busy else 0.07):
        settings |= random_network(rng) | {"remote_updates": rng.random() < 0.8}
    if is_busy:
        is_hourly = rng.random() < (0.2 if is_long else 0.6)
        if is_hourly:
            settings["mode"] = "hourly"
            settings |= rng.choice(({}, {"azimuth": 90, "min_tilt": -60, "max_tilt": 60}))
        if not is_hourly or rng.random() < 0.3:
            check_s = 600 if is_long else rng.choice((300, 600))
            settings |= {"storm_input": "anemometer", "wind_check_s": check_s}
    if settings["mode"] == "hourly" and rng.random() < 0.4:
        settings |= random_incline(rng)
    if rng.random() < 0.3:
        settings["night_tilt"] = rng.choice((settings["min_tilt"], settings["max_tilt"]))
    if rng.random() < 0.1:
        settings |= random_rows(rng)
    if parts and settings["min_tilt"] >= 0 and rng.random() < 0.2:
        settings["timed_stow_s"] = min(1.5 * 100 / (rig.drive_speed_deg_s or 1), 1200)
    return with_those_that_fit(validate(settings), fitted), rig


def draw_faults(
    rng: random.Random, start: datetime.date, days: int, has_network: bool
) -> list[FaultSpan]:
    names = [name for name in FAULTS if name not in NETWORK_FAULTS]
    names += 2 * [*NETWORK_FAULTS] * has_network
    faults = []
    for _ in range(rng.randint(6, 14) if days > 30 else rng.randint(3, 7)):
        length = rng.randint(0, max(days // 15, 2) if rng.random() < 0.15 else 2)
        first = start + datetime.timedelta(rng.randrange(days - length - RECOVERY_DAYS - 1))
        name = "storm" if rng.random() < 0.1 else rng.choice(names)
        motor_s = rng.expovariate(1 / 5) * (name in _IN_MID_MOVE and rng.random() < 0.5)
        faults.append(FaultSpan(name, first, first + datetime.timedelta(length), motor_s))
        if rng.random() < 0.1:  # what matters most is whether it stows through that
            faults.append(replace(faults[-1], name="storm", after_motor_s=0))
    return [_shortened(rng, f) if f.name in _SLOW_FAULTS else f for f in faults]


def _shortened(rng: random.Random, fault: FaultSpan) -> FaultSpan:
    """To some hours, most of the time."""
    if rng.random() < 0.05:
        return fault
    assert fault.last
    day = fault.first + datetime.timedelta(rng.randint(0, (fault.last - fault.first).days))
    hours = rng.uniform(3, 9)
    begins = rng.choice((1.5, rng.uniform(0, 24 - hours)))  # half of them meet the daily move
    return replace(fault, first=day, last=day, hours=(begins, begins + hours))


def _generator(seed: int, is_busy: bool) -> random.Random:
    return random.Random(f"{seed} {is_busy}")


def soak(seed: int, days: int = 365, is_busy: bool = False) -> Outcome:
    rng = _generator(seed, is_busy)
    settings, rig = draw_board(rng, is_busy, days > _BUSY_DAYS)
    start = datetime.date(2027, 1, 1) + datetime.timedelta(rng.randrange(3650))
    faults = draw_faults(rng, start, days, bool(settings["wifi_ssid"]))
    usual = USUAL[settings["chip"]]
    model = replace(usual, micropython=rng.choice(usual.releases))
    updates = Updates(rng, start, days, faults)
    on_boot = updates.on_boot if settings["remote_updates"] else lambda board: None
    try:
        run = simulate(settings, start, days, seed, faults, rig=rig, model=model, on_boot=on_boot)
    except SuntiltError as error:
        return Outcome(seed, days, [], 0, 0, [f"did not calibrate: {error}"], False, 0, 0, 0, 0)
    updates.judge_end(run.board)
    safety = run.board.world.safety
    violations, safety.sensor_error_deg = run.violations, RATED_DRIFT_DEG
    needs_drift = rules.broken(run) != violations or safety.furthest_beyond_deg > RATED_DRIFT_DEG
    drive = settings["driver"] if settings["actuator"] == "linear" else "servo"
    return Outcome(
        seed,
        days,
        [
            settings["chip"],
            f"MicroPython {release_name(model.micropython)}",
            settings["mode"],
            drive,
            settings["storm_input"],
            *["button"] * (settings["button_pin"] is not None),
            *["network"] * bool(settings["wifi_ssid"]),
        ],
        len(faults),
        updates.count,
        violations + sorted(updates.broken_rules),
        needs_drift,
        safety.longest_stall_s / safety.max_stall_s,
        safety.longest_stow_stall_s / safety.max_stow_stall_s,
        safety.furthest_beyond_deg,
        safety.longest_unattended_s,
    )


def _has_busy_year(seed: int) -> bool:
    return (seed + 1) % _BUSY_YEAR_EVERY == 0


def _soak_seed(seed: int) -> list[Outcome]:
    outcomes = [soak(seed, is_busy=_has_busy_year(seed))]
    if seed % _BUSY_RUN_EVERY == 0:
        outcomes.append(soak(seed, _BUSY_DAYS, True))
    for outcome in outcomes:
        if outcome.broken_rules:
            print(outcome, file=sys.stderr, flush=True)
    if seed % 100 == 0 or _has_busy_year(seed):
        print(f"Seed {seed} is done.", file=sys.stderr, flush=True)
    return outcomes


def _count_features(outcomes: list[Outcome], only: Sequence[str] = ()) -> str:
    counts = Counter(name for outcome in outcomes for name in outcome.features)
    return ", ".join(f"{name} {counts[name]}" for name in only or sorted(counts))


def measure(first_seed: int = FIRST_SEED, count: int = YEARS) -> Figures:
    slowest_first = sorted(range(first_seed, first_seed + count), key=_has_busy_year, reverse=True)
    with ProcessPoolExecutor() as pool:
        outcomes = [outcome for runs in pool.map(_soak_seed, slowest_first) for outcome in runs]
    failed = [outcome for outcome in outcomes if outcome.broken_rules]
    busy = [outcome for outcome in outcomes if outcome.days == _BUSY_DAYS]
    years = [outcome for outcome in outcomes if outcome.days != _BUSY_DAYS]
    rows = [
        ["Seeds", f"{first_seed} to {first_seed + count - 1}"],
        ["Whole years, each with its own site and parts", str(count)],
        ["Their features", _count_features(years)],
        [f"Runs of {_BUSY_DAYS} days, of boards that wake all day", str(len(busy))],
        ["Among them", _count_features(busy, ("anemometer", "hourly", "network", "button"))],
        ["Faults injected", str(sum(outcome.faults for outcome in outcomes))],
        ["Updates by air", str(sum(outcome.updates for outcome in outcomes))],
        ["Runs in which a rule was broken", str(len(failed))],
        [
            f"Runs that needed more than {RATED_DRIFT_DEG:g}° for the sensor's error",
            str(sum(outcome.needs_drift for outcome in outcomes)),
        ],
        ["Longest stall, of the rig's limit", f"{max(o.stall_share for o in outcomes):.0%}"],
        ["The same in a stow", f"{max(o.stow_stall_share for o in outcomes):.0%}"],
        ["Longest run after a hang or a reset", f"{max(o.unattended_s for o in outcomes):.2f} s"],
        [
            "Furthest driven beyond the range",
            f"{max(o.furthest_beyond_deg for o in outcomes):.2f}°",
        ],
    ]
    return Figures(markdown_table(["", "Result"], rows), [str(outcome) for outcome in failed])


def measure_anemometer() -> Figures:
    """More busy years. Those in hourly mode are left out, as one can take over ten minutes."""
    seeds = (
        seed
        for seed in itertools.count(FIRST_ANEMOMETER_SEED)
        if draw_board(_generator(seed, True), True, True)[0]["mode"] != "hourly"
    )
    with ProcessPoolExecutor() as pool:
        year = functools.partial(soak, is_busy=True)
        outcomes = list(pool.map(year, itertools.islice(seeds, ANEMOMETER_YEARS)))
    failed = [str(outcome) for outcome in outcomes if outcome.broken_rules]
    rows = [
        ["Seeds", f"{FIRST_ANEMOMETER_SEED} to {outcomes[-1].seed}"],
        ["Whole years", _count_features(outcomes, ("anemometer", "network", "button"))],
        ["Faults injected", str(sum(outcome.faults for outcome in outcomes))],
        ["Updates by air", str(sum(outcome.updates for outcome in outcomes))],
        ["Runs in which a rule was broken", str(len(failed))],
    ]
    return Figures(markdown_table(["", "Result"], rows), failed)


if __name__ == "__main__":
    figures = measure(*map(int, sys.argv[1:]))
    print(figures.markdown)
    sys.exit("\n".join(figures.misses) or None)
