"""The one calculation that every method shares: beam, sky and ground on the panel."""

import numpy as np
from numpy.typing import ArrayLike

from suntilt.errors import SuntiltError
from suntilt.reference.beam import BEAMS
from suntilt.reference.climate import Climate
from suntilt.reference.diffuse import DIFFUSE
from suntilt.reference.geometry import monthly_extraterrestrial, ratio, sun_on
from suntilt.reference.methods import METHODS, Method
from suntilt.reference.mount import Mount
from suntilt.reference.sky import SKIES, View
from suntilt.reference.year import DAYS, MEAN_DAYS, MONTH_OF_DAY, Array, monthly_mean

ASSUMED_CLEARNESS = 0.5
DARK_KWH = 0.01  # a month with less a day counts as having no sun


def horizontal(climate: Climate, method: Method = METHODS["default"]) -> tuple[Array, Array]:
    """Twelve global and twelve diffuse means [kWh/m²/day], estimated where they are missing."""
    if not -90 <= climate.latitude <= 90:
        raise SuntiltError(f"latitude is {climate.latitude}; it must be from -90 to 90")
    if climate.ghi is None:
        ghi = ASSUMED_CLEARNESS * monthly_extraterrestrial(climate.latitude)
    else:
        ghi = _twelve("ghi", climate.ghi, np.inf)
    if climate.dhi is not None:
        return ghi, _twelve("dhi", climate.dhi, ghi)
    sun = sun_on(climate.latitude, DAYS[method.days], method.obliquity_deg)
    clearness = ratio(ghi, monthly_mean(sun.extraterrestrial))
    sunset_deg = np.degrees(sun_on(climate.latitude, MEAN_DAYS).sunset)
    return ghi, ghi * DIFFUSE[method.diffuse](clearness, sunset_deg)


def energy_table(
    climate: Climate, tilts: ArrayLike, mount: Mount | None = None, method: Method | None = None
) -> Array:
    """Insolation on the panel [kWh/m²]: a row for each of 365 days, a column for each tilt [°].

    HT = Hb Rb + Hd Rd + H ρ (1 − cos β) / 2 (Karkee et al. 2017, eq. 1 to 10).
    """
    mount, method = mount or Mount(), method or METHODS["default"]
    beta = np.radians(np.atleast_1d(np.asarray(tilts, dtype=float)))
    ghi, dhi = horizontal(climate, method)
    sun = sun_on(climate.latitude, DAYS[method.days], method.obliquity_deg)
    diffuse = ratio(dhi, ghi)[MONTH_OF_DAY]
    if climate.ghi is not None:
        ghi = np.where(ghi < DARK_KWH, 0, ghi)
    # Polar twilight can exceed what the risen sun gives; it must not count as beam.
    clearness = np.minimum(ratio(ghi, monthly_mean(sun.extraterrestrial)), 1)[MONTH_OF_DAY]
    if method.steady_clearness:
        flat = clearness * sun.extraterrestrial
    else:
        flat = ghi[MONTH_OF_DAY] * (sun.sunset > 0)
    beam_factor = BEAMS[method.beam](sun, diffuse, beta, np.radians(mount.azimuth))
    flat, clearness, diffuse = flat[:, None], clearness[:, None], diffuse[:, None]
    view = View(np.abs(beta), beam_factor, clearness * (1 - diffuse), 1 - diffuse)
    albedo = method.albedo if mount.albedo is None else mount.albedo
    sky, ground = SKIES[method.sky](view), albedo * (1 - np.cos(beta)) / 2
    return np.asarray(flat * ((1 - diffuse) * beam_factor + diffuse * sky + ground))


def energy_at(
    climate: Climate,
    daily_tilt: ArrayLike,
    mount: Mount | None = None,
    days: ArrayLike | None = None,
) -> Array:
    """Insolation [kWh/m²] on each of `days` (counted from 0; all by default) at its own tilt."""
    # A tenth of a degree changes nothing, and keeps the table small however many days there are.
    tilts, columns = np.unique(np.round(np.asarray(daily_tilt, float), 1), return_inverse=True)
    rows = np.arange(365) if days is None else np.asarray(days)
    return np.asarray(energy_table(climate, tilts, mount)[rows, columns])


def _twelve(name: str, values: ArrayLike, most: Array | float) -> Array:
    array = np.asarray(values, dtype=float)
    if array.shape != (12,) or not ((array >= 0) & (array <= most) & np.isfinite(array)).all():
        raise SuntiltError(f"{name} must be twelve values from 0 up, and dhi no more than ghi")
    return array
