"""Rules of thumb. Each gives twelve monthly tilts [°] for a climate, before any range limit."""

from collections.abc import Callable

import numpy as np

from suntilt.reference.climate import Climate
from suntilt.reference.energy import horizontal
from suntilt.reference.geometry import ratio, sun_on
from suntilt.reference.year import MEAN_DAYS, Array

Rule = Callable[[Climate], Array]

_WINTER = np.array([1.0, 1, 1, -1, -1, -1, -1, -1, -1, 1, 1, 1])  # Karkee's halves of the year
_EVANS = np.array([29.0, 18, 3, -10, -22, -25, -24, -10, -2, 10, 23, 30])


def _from_latitude(offsets: Array) -> Rule:
    """Latitude plus an offset for each northern month; the south is six months apart."""
    return lambda climate: abs(climate.latitude) + np.roll(offsets, 6 * (climate.latitude < 0))


def reddy(climate: Climate) -> Array:
    """Reddy (1987): β = φ + atan(−1.319 tan δ), on Klein's mean days."""
    sun = sun_on(climate.latitude, MEAN_DAYS)
    return np.degrees(sun.latitude + np.arctan(-1.319 * np.tan(sun.declination)))


def elsayed(climate: Climate) -> Array:
    """Elsayed (1989), with the clearness K, the latitude φ in degrees and the day n.

    β = 6 − 4.8K + 0.86 K^0.27 φ + 0.0021 φ²
        + (31 K^0.37 + 0.094 K^0.46 φ + 0.000634 K^−1.7 φ²) cos(2π (n + 11.5) / 365).
    """
    phi = abs(climate.latitude)
    top = sun_on(climate.latitude, MEAN_DAYS).extraterrestrial
    k = np.clip(ratio(horizontal(climate)[0], top), 0.1, 1)
    mean = 6 - 4.8 * k + 0.86 * k**0.27 * phi + 0.0021 * phi**2
    swing = 31 * k**0.37 + 0.094 * k**0.46 * phi + 0.000634 * k**-1.7 * phi**2
    season = np.cos(2 * np.pi * (MEAN_DAYS + 11.5) / 365) * (-1 if climate.latitude < 0 else 1)
    return np.asarray(mean + swing * season)


# Karkee et al. 2017, Table I, as (offset, seasonal swing); then the three monthly rules
# as Bandyopadhyay et al. give them.
_TABLE_I = {
    "latitude": (0, 0),
    "duffie-beckman": (15, 15),
    "heywood": (-10, 0),
    "lunde": (0, 15),
    "chinnery": (10, 0),
    "hottel": (20, 0),
    "kern-harris": (10, 0),
    "yellott": (20, 0),
    "elminir": (15, 15),
}
RULES: dict[str, Rule] = {
    **{name: _from_latitude(mean + swing * _WINTER) for name, (mean, swing) in _TABLE_I.items()},
    "reddy": reddy,
    "evans": _from_latitude(_EVANS),
    "elsayed": elsayed,
}
