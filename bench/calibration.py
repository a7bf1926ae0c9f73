"""How true the tilt is after calibration, over many seeded sensors."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np

from bench.report import Figures, against_targets
from bench.rig import NOVEMBER_2030_S
from suntilt.scoring.simulation import calibrated_board, talking_to
from tiltfw.settings.schema import validate

SENSORS = 100
_RANGES = ((0, 90), (0, 90), (10, 60), (-30, 60), (20, 45))


@dataclass(frozen=True)
class Outcome:
    worst_error_deg: float
    touched_a_stop: bool


def calibrate_and_sweep(seed: int) -> Outcome:
    """Calibrate one rig, then command tilts over its whole range, at the same temperature."""
    low, high = _RANGES[seed % len(_RANGES)]
    parts = {
        "actuator": ("servo", "linear")[seed % 2],
        "sensor": ("mpu6050", "adxl345")[seed // 2 % 2],
    }
    limits = {
        "latitude": 30,
        "min_tilt": low,
        "max_tilt": high,
        "duty_percent": 100,
        "max_run_s": 600,
    }
    board = calibrated_board(validate(parts | limits), NOVEMBER_2030_S, seed)
    world, errors = board.world, []
    touched = world.safety.longest_stall_s > 0
    world.indoors = True
    with talking_to(board) as console:
        for tilt in np.linspace(low, high, 7):
            console.ask(f"move {tilt:g}", timeout_s=900)
            errors.append(abs(world.mount.tilt - tilt))
    return Outcome(float(max(errors)), touched)


def measure() -> Figures:
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(calibrate_and_sweep, range(SENSORS)))
    errors, touched = [o.worst_error_deg for o in outcomes], sum(o.touched_a_stop for o in outcomes)
    return against_targets(
        [
            (f"Worst error of {SENSORS} rigs", f"{max(errors):.2f}°", "1.5°", max(errors) <= 1.5),
            ("The median rig's worst error", f"{np.median(errors):.2f}°", "", True),
            ("Rigs that touched an end stop", str(touched), "0", not touched),
        ]
    )
