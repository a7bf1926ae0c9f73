"""The arithmetic of calibration: from poses and steps to the record that the board stores."""

from typing import Any

import numpy as np

from suntilt.errors import SuntiltError
from suntilt.link.jogging import MAX_PLAY_DEG, SPEEDS_DEG_S, Step
from suntilt.reference.year import Array
from tiltfw.mount.curve import KNOTS, tilt_of

# Over a narrow range the poses hardly show the curve's centre. This pulls it toward zero,
# weighing a clinometer's error in g against the size of a bad offset.
_CENTRE_PULL = 0.005 / 0.4
_MAX_MISFIT_DEG = 1.2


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
    steady = np.flatnonzero([step.is_steady for step in steps])
    if steps[0].pulse_us is None:
        return record | _actuator(tilts, amounts, steady, low, high), misfit
    pulses = np.array([step.pulse_us for step in steps], dtype=float)
    knots = _pulse_knots(tilts[steady], pulses[steady], np.sign(amounts[steady]), low, high)
    return record | {"pulse_us": knots}, misfit


def check_actuator(speed_deg_s: float, play_deg: float, leeway: float = 1.12) -> None:
    """Refuses one whose jams the firmware could not tell from its ordinary running."""
    slowest, fastest = SPEEDS_DEG_S
    if not slowest / leeway <= speed_deg_s <= fastest * leeway:
        remedy = "a faster actuator or a shorter arm"
        if speed_deg_s > fastest:
            remedy = "a slower actuator or a longer arm"
        raise SuntiltError(
            f"the actuator turns the panel about {speed_deg_s:.2g}° a second, so nothing was "
            f"stored; it must be {slowest:g}° to {fastest:g}°, which takes {remedy}"
        )
    if play_deg > MAX_PLAY_DEG * leeway:
        raise SuntiltError(
            f"the linkage has about {play_deg:.1f}° of play, so nothing was stored; "
            f"it must have {MAX_PLAY_DEG:g}° at most, so tighten its pins and brackets"
        )


def _actuator(tilts: Array, amounts: Array, steady: Any, low: float, high: float) -> dict[str, Any]:
    """Its speed is a parabola over the range, with a term for the panel's weight."""
    turned, seconds = np.diff(tilts, prepend=tilts[0]), amounts / 1000
    raises = np.sign(turned[steady] @ seconds[steady])
    x = (2 * (tilts - turned / 2) - low - high) / (high - low)
    terms = np.column_stack([np.vander(x, 3), np.sign(amounts)])
    design = terms * seconds[:, None] * raises
    fitted = np.linalg.lstsq(design[steady], turned[steady])[0]
    speeds = np.polyval(fitted[:3], [-1, 0, 1]).clip(min=0.3 * fitted[2])
    mean_speed = 6 / (np.array([1, 4, 1]) @ (1 / speeds))
    # After a turn, the time that the panel's movement does not account for went into the play.
    lost_s = np.abs(seconds) - turned * raises * np.sign(amounts) / (terms @ fitted)
    starts = np.flatnonzero(amounts[1:] * amounts[:-1] < 0) + 1
    plays = [
        mean_speed * lost_s[start : steady[steady > start][0]].sum()
        for start in starts
        if start > steady[0] and (steady > start).any()
    ]
    play = max(float(np.median(plays)), 0)
    check_actuator(mean_speed, play)
    return {
        "ms_per_deg": round(float(raises * 1000 / (speeds.max() + abs(fitted[3]))), 1),
        "speeds": speeds.round(3).tolist(),
        "play": round(play, 2),
    }


def _pulse_knots(tilts: Array, pulses: Array, sides: Array, low: float, high: float) -> list[int]:
    """A cubic through the middle of the play, which gets a term of its own."""
    x = (2 * tilts - low - high) / (high - low)
    terms = np.linalg.lstsq(np.column_stack([np.vander(x, 4), sides]), pulses)[0]
    return [round(pulse) for pulse in np.polyval(terms[:4], np.linspace(-1, 1, KNOTS))]
