"""The arithmetic of calibration: from poses and steps to the record that the board stores."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from suntilt.errors import SuntiltError
from suntilt.reference.year import Array
from tiltfw.curve import KNOTS, tilt_of

# Over a narrow range the poses hardly show the curve's centre. This pulls it toward zero,
# weighing a clinometer's error in g against the size of a bad offset.
_CENTRE_PULL = 0.005 / 0.4
_MAX_MISFIT_DEG = 1.2


@dataclass(frozen=True)
class Step:
    """One jog, and the sensor's reading after it."""

    amount: int
    g: Array
    pulse_us: int | None


def fit(
    poses: list[tuple[float, Array]], steps: list[Step], low: float, high: float
) -> tuple[dict[str, Any], float]:
    """The record without its parts' names, and the worst misfit of a pose in degrees."""
    angles = np.radians([tilt for tilt, _ in poses])
    design = np.column_stack([np.ones_like(angles), np.cos(angles), np.sin(angles)])
    readings = np.vstack([*(g for _, g in poses), np.zeros(3)])
    curve = np.linalg.lstsq(np.vstack([design, [_CENTRE_PULL, 0, 0]]), readings)[0]
    record: dict[str, Any] = {"curve": curve.ravel().round(4).tolist(), "range": [low, high]}
    misfit = max(abs(tilt_of(record, g.tolist()) - tilt) for tilt, g in poses)
    if misfit > _MAX_MISFIT_DEG:
        raise SuntiltError(
            f"the readings disagree with the sensor by {misfit:.1f}°, so nothing was stored; "
            "check that the sensor is firm, and read the clinometer in the same spot each time"
        )
    tilts = np.array([tilt_of(record, step.g.tolist()) for step in steps])
    amounts = np.array([step.amount for step in steps])
    # A step after a turn is partly lost in the gears' play.
    steady = np.flatnonzero(amounts[1:] * amounts[:-1] > 0) + 1
    if steps[0].pulse_us is None:
        return record | {
            "ms_per_deg": _fastest(amounts[steady], np.diff(tilts)[steady - 1])
        }, misfit
    pulses = np.array([step.pulse_us for step in steps], dtype=float)
    knots = _pulse_knots(tilts[steady], pulses[steady], np.sign(amounts[steady]), low, high)
    return record | {"pulse_us": knots}, misfit


def _fastest(ms: Array, degrees: Array) -> float:
    """Pushes sized for the linkage's fastest part cannot overshoot elsewhere."""
    long = np.abs(ms) >= np.median(np.abs(ms))
    speeds = degrees[long] / ms[long]
    return round(float(np.sign(np.median(speeds)) / np.percentile(np.abs(speeds), 95)), 1)


def _pulse_knots(tilts: Array, pulses: Array, sides: Array, low: float, high: float) -> list[int]:
    """A cubic through the middle of the play, which gets a term of its own."""
    x = (2 * tilts - low - high) / (high - low)
    terms = np.linalg.lstsq(np.column_stack([np.vander(x, 4), sides]), pulses)[0]
    return [round(pulse) for pulse in np.polyval(terms[:4], np.linspace(-1, 1, KNOTS))]
