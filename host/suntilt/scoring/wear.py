"""What hourly mode asks of an actuator. Its speed, power and life are assumptions."""

from typing import NamedTuple

import numpy as np

from suntilt.reference.mount import Mount
from suntilt.reference.tracking import Routes
from tiltsim.world import energy

SPEED_DEG_S = 1.0
MOTOR_WATTS = energy.MOTOR_WATTS["linear"]
RATED_CYCLES = 20_000  # over the whole range and back


class Wear(NamedTuple):
    moves: int
    motor_hours: float
    rated_hours: float


def in_a_year(routes: Routes, mount: Mount) -> Wear:
    travel = np.abs(routes.moves())
    rated_deg = RATED_CYCLES * 2 * (mount.max_tilt - mount.min_tilt)
    deg_per_hour = SPEED_DEG_S * 3600
    return Wear(
        int((travel > 0).sum()), float(travel.sum() / deg_per_hour), rated_deg / deg_per_hour
    )
