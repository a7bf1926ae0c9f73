"""A trustworthy reading of gravity, from a panel that may be swaying."""

import time
from math import pi, sin, sqrt

from tiltfw.common.faults import Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tiltfw.drivers.accelerometer import Accelerometer

G_PER_DEG = pi / 180
_SAMPLE_MS = 30
_BLOCK = 5  # samples
_QUICK, _PATIENT = 4, 16  # blocks: 0.6 s and 2.4 s
_STILL_G = 0.35 * G_PER_DEG
_TOO_WINDY_G = 1.5 * G_PER_DEG
_PLAUSIBLE_G = (0.4, 1.7)  # generous: uncalibrated chips are off by up to 0.4 g


def gravity(sensor: "Accelerometer", urgent: bool = False) -> list[float]:
    """The mean reading in g. Raises Fault; only an urgent caller gets one in a strong sway."""
    mean, swing = _watch(sensor, _QUICK)
    if swing > _STILL_G:
        mean, swing = _watch(sensor, _PATIENT)
    if not _PLAUSIBLE_G[0] < distance(mean, (0, 0, 0)) < _PLAUSIBLE_G[1]:
        raise Fault("sensor-absurd")
    if swing > _TOO_WINDY_G and not urgent:
        raise Fault("swaying")
    return mean


def distance(a: "Sequence[float]", b: "Sequence[float]") -> float:
    return sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2)


def _watch(sensor: "Accelerometer", count: int) -> tuple[list[float], float]:
    """The mean of some blocks of samples, and the furthest that a block lay from it."""
    first, alive, blocks = sensor.read(), False, []
    for _ in range(count):
        x = y = z = 0.0
        for _ in range(_BLOCK):
            time.sleep_ms(_SAMPLE_MS)
            sample = sensor.read()
            alive = alive or sample != first
            x, y, z = x + sample[0], y + sample[1], z + sample[2]
        blocks.append((x / _BLOCK, y / _BLOCK, z / _BLOCK))
    if not alive:  # a working chip's last digit never stands still
        raise Fault("sensor-frozen" if any(first) else "sensor-dead")
    # A Hann window, so that a part of a swing at either end does not bias the mean.
    weights = [2 / count * sin(pi * (i + 0.5) / count) ** 2 for i in range(count)]
    mean = [sum(w * block[axis] for w, block in zip(weights, blocks)) for axis in range(3)]
    return mean, max(distance(block, mean) for block in blocks)
