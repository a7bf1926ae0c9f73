"""The sun's path on given days. Angles are radians unless named otherwise."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from suntilt.reference.year import EVERY_DAY, Array, monthly_mean

SOLAR_CONSTANT_KW = 1.367


@dataclass(frozen=True)
class Sun:
    """A southern site is mirrored: its latitude and declination both change sign."""

    latitude: float
    declination: Array
    sunset: Array  # hour angle: 0 in polar night, π in polar day
    extraterrestrial: Array  # kWh/m²/day on the horizontal


class Direction(NamedTuple):
    """Unit vectors to the sun."""

    up: Array
    equatorward: Array
    west: Array

    def ahead(self, azimuth_deg: float) -> Array:
        """The part along the way that a panel faces at positive tilt."""
        azimuth = np.radians(azimuth_deg)
        return self.equatorward * np.cos(azimuth) + self.west * np.sin(azimuth)


def sun_on(
    latitude_deg: float,
    days: Array,
    obliquity_deg: float = 23.45,
    declination: Array | None = None,
) -> Sun:
    """Declination (Cooper 1969, unless it is given), sunset and extraterrestrial insolation.

    δ = 23.45° sin(2π (284 + n) / 365), cos ωs = −tan φ tan δ, and
    H0 = (24/π) Gsc (1 + 0.033 cos(2πn/365)) (cos φ cos δ sin ωs + ωs sin φ sin δ),
    as in Manjunath et al. 2021, eq. 2 to 4.
    """
    phi = np.radians(min(abs(latitude_deg), 89.99))
    delta = np.radians(obliquity_deg) * np.sin(2 * np.pi * (284 + days) / 365)
    if declination is not None:
        delta = declination
    if latitude_deg < 0:
        delta = -delta
    sunset = np.arccos(np.clip(-np.tan(phi) * np.tan(delta), -1, 1))
    path = np.cos(phi) * np.cos(delta) * np.sin(sunset) + sunset * np.sin(phi) * np.sin(delta)
    orbit = 1 + 0.033 * np.cos(2 * np.pi * days / 365)
    return Sun(float(phi), delta, sunset, 24 / np.pi * SOLAR_CONSTANT_KW * orbit * path)


def hour_angles(end: Array, count: int) -> Array:
    """Days × `count`: the middles of equal parts of the time within `end` of noon."""
    return end[:, None] * ((2 * np.arange(count) + 1) / count - 1)


def direction(sun: Sun, hour_angle: Array) -> Direction:
    """For hour angles with a row for each of the sun's days."""
    sin_phi, cos_phi = np.sin(sun.latitude), np.cos(sun.latitude)
    sin_delta, cos_delta = np.sin(sun.declination)[:, None], np.cos(sun.declination)[:, None]
    noonward = cos_delta * np.cos(hour_angle)
    return Direction(
        sin_phi * sin_delta + cos_phi * noonward,
        sin_phi * noonward - cos_phi * sin_delta,
        cos_delta * np.sin(hour_angle),
    )


def equation_of_time(days: Array) -> Array:
    """The hour angle by which a sundial is ahead of mean time (Spencer 1971)."""
    x = 2 * np.pi * (days - 1) / 365
    yearly = 0.001868 * np.cos(x) - 0.032077 * np.sin(x)
    return 0.0000075 + yearly - 0.014615 * np.cos(2 * x) - 0.040849 * np.sin(2 * x)


def monthly_extraterrestrial(latitude_deg: float) -> Array:
    """Twelve means in kWh/m²/day."""
    return monthly_mean(sun_on(latitude_deg, EVERY_DAY).extraterrestrial)


def monthly_daylight_hours(latitude_deg: float) -> Array:
    """Twelve means of N = 24 ωs / π."""
    return monthly_mean(sun_on(latitude_deg, EVERY_DAY).sunset) * 24 / np.pi


def ratio(top: Array, bottom: Array) -> Array:
    """top / bottom, and 0 where there is no light to divide by."""
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), 0)
