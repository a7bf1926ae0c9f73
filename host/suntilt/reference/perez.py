"""Perez's sky (Perez, Ineichen, Seals, Michalsky and Stewart 1990, table 6), hour by hour."""

from typing import NamedTuple

import numpy as np

from suntilt.reference.year import Array

_CLEARNESS_EDGES = (1.065, 1.23, 1.5, 1.95, 2.8, 4.5, 6.2)
# F11, F12, F13, F21, F22 and F23, from overcast to clear
_COEFFICIENTS = np.array(
    [
        [-0.008, 0.588, -0.062, -0.060, 0.072, -0.022],
        [0.130, 0.683, -0.151, -0.019, 0.066, -0.029],
        [0.330, 0.487, -0.221, 0.055, -0.064, -0.026],
        [0.568, 0.187, -0.295, 0.109, -0.152, -0.014],
        [0.873, -0.392, -0.362, 0.226, -0.462, 0.001],
        [1.132, -1.237, -0.412, 0.288, -0.823, 0.056],
        [1.060, -1.600, -0.359, 0.264, -1.127, 0.131],
        [0.678, -0.327, -0.250, 0.156, -1.377, 0.251],
    ]
).T


class Sky(NamedTuple):
    """In W/m². A panel gets circumsolar cos θ + even (1 + cos β) / 2 + band sin β."""

    circumsolar: Array
    even: Array
    band: Array  # along the horizon; negative under cloud


def air_mass(up: Array) -> Array:
    """Kasten and Young (1989), from the cosine of the sun's zenith angle."""
    up = np.clip(up, 0, 1)
    return 1 / (up + 0.50572 * (96.07995 - np.degrees(np.arccos(up))) ** -1.6364)


def split(dni: Array, dhi: Array, up: Array, day: Array) -> Sky:
    """Part the diffuse light. `day` is the day of the year. With the sun down there is none."""
    zenith, dhi = np.arccos(np.clip(up, 0, 1)), dhi * (up > 0)
    bend = 1.041 * zenith**3
    clearness = (1 + dni / np.maximum(dhi, 1e-9) + bend) / (1 + bend)
    brightness = dhi * (air_mass(up) / (1367 * (1 + 0.033 * np.cos(2 * np.pi * day / 365))))
    f = _COEFFICIENTS[:, np.searchsorted(_CLEARNESS_EDGES, clearness, side="right")]
    round_sun = np.maximum(f[0] + f[1] * brightness + f[2] * zenith, 0)
    return Sky(
        dhi * round_sun / np.maximum(up, np.cos(np.radians(85))),
        dhi * (1 - round_sun),
        dhi * (f[3] + f[4] * brightness + f[5] * zenith),
    )
