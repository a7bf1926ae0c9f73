"""Global insolation [kWh/m²/day] where none was measured."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from suntilt.errors import SuntiltError
from suntilt.reference.geometry import monthly_daylight_hours, monthly_extraterrestrial, ratio
from suntilt.reference.year import Array

SUNSHINE_MODELS = {"linear": 2, "quadratic": 3, "power": 2}  # and how many coefficients each has
FAO_COEFFICIENTS = (0.25, 0.50)  # FAO Irrigation and Drainage Paper 56, for want of a local fit
_CLEAREST = 0.85


def from_sunshine(
    latitude: float,
    hours: ArrayLike,
    model: str = "linear",
    coefficients: Sequence[float] | None = None,
) -> Array:
    """Ångström-Prescott, from twelve means of sunshine hours a day, n, and the day length N.

    H/H0 = a + b s (linear), a + b s + c s² (quadratic) or a s^b (power), with s = n/N,
    as in Manjunath et al. 2021, section 3.
    """
    count = _coefficient_count(model)
    if coefficients is None and model == "linear":
        coefficients = FAO_COEFFICIENTS
    if coefficients is None or len(coefficients) != count:
        raise SuntiltError(
            f"the {model} sunshine model needs {count} coefficients; `suntilt fit` finds them"
        )
    share = _sunshine_share(latitude, hours)
    if model == "power":
        clearness = coefficients[0] * np.maximum(share, 1e-6) ** coefficients[1]
    else:
        clearness = np.asarray(polynomial.polyval(share, coefficients), float)
    return _insolation(latitude, clearness, f"the {model} sunshine model")


def fit_sunshine(
    latitude: float, hours: ArrayLike, ghi: ArrayLike, model: str = "linear"
) -> tuple[float, ...]:
    """Least-squares coefficients for `from_sunshine`. The power model is fitted in logarithms."""
    count = _coefficient_count(model)
    share = _sunshine_share(latitude, hours)
    clearness = ratio(np.asarray(ghi, float), monthly_extraterrestrial(latitude))
    usable = (share > 0) & (clearness > 0)
    share, clearness = share[usable], clearness[usable]
    if len(share) <= count or np.ptp(share) < 0.02:
        raise SuntiltError(
            "the sunshine hours vary too little to fit; use the default coefficients"
        )
    if model == "power":
        log_a, b = polynomial.polyfit(np.log(share), np.log(clearness), 1)
        return float(np.exp(log_a)), float(b)
    return tuple(float(c) for c in polynomial.polyfit(share, clearness, count - 1))


def from_temperatures(
    latitude: float, max_c: ArrayLike, min_c: ArrayLike, altitude_m: float = 0
) -> Array:
    """Chandel et al. (2005), from twelve means of the daily highest and lowest temperature.

    H/H0 = 7.9 / φ · √(ΔT sin φ · exp(−0.0001184 h)), with φ in degrees and h in metres,
    as in Agarwal et al., section 7. It was fitted in India and diverges toward the equator.
    """
    swing = np.asarray(max_c, float) - np.asarray(min_c, float)
    if (swing < 0).any():
        raise SuntiltError("a month's highest temperature is below its lowest; swap the columns")
    phi = max(abs(latitude), 0.01)
    pressure = np.exp(-0.0001184 * altitude_m)
    clearness = 7.9 / phi * np.sqrt(swing * np.sin(np.radians(phi)) * pressure)
    return _insolation(latitude, clearness, "Chandel's temperature model")


def _coefficient_count(model: str) -> int:
    if model not in SUNSHINE_MODELS:
        allowed = ", ".join(SUNSHINE_MODELS)
        raise SuntiltError(f"sunshine model is {model!r}; it must be one of {allowed}")
    return SUNSHINE_MODELS[model]


def _sunshine_share(latitude: float, hours: ArrayLike) -> Array:
    hours, daylight = np.asarray(hours, float), monthly_daylight_hours(latitude)
    month = int(np.argmax(hours - daylight))
    if hours[month] > daylight[month] + 0.5:
        raise SuntiltError(
            f"month {month + 1} has {hours[month]:.1f} hours of sunshine a day in "
            f"{daylight[month]:.1f} of daylight; check the column and the latitude's sign"
        )
    return np.minimum(ratio(hours, daylight), 1)


def _insolation(latitude: float, clearness: Array, model: str) -> Array:
    if not ((clearness >= 0) & (clearness <= _CLEAREST)).all():
        worst = clearness.max() if clearness.max() > _CLEAREST else clearness.min()
        raise SuntiltError(
            f"{model} gives a clearness of {worst:.2f} here, outside 0 to {_CLEAREST}; "
            "get measured insolation with `suntilt fetch`"
        )
    return clearness * monthly_extraterrestrial(latitude)
