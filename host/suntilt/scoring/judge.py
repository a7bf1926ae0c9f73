"""Insolation on a panel from real weather, hour by hour, by pvlib's Perez model."""

import numpy as np
import pvlib
from numpy.typing import ArrayLike

from suntilt.readers.series import Series
from suntilt.reference.year import MONTH_DAYS, MONTH_STARTS, Array


class Judge:
    """A weather file, ready to score tilts. Several years are averaged into one."""

    def __init__(self, weather: Series, azimuth: float = 0, albedo: float = 0.2) -> None:
        frame = weather.frame[["ghi", "dhi", "dni"]].dropna()
        times = frame.index
        month = times.month.to_numpy() - 1
        self.day = MONTH_STARTS[month] + np.minimum(times.day.to_numpy(), MONTH_DAYS[month]) - 1
        # Each row's time in UTC, counted from the start of its own date.
        midnight = times.tz_localize(None).normalize()
        self.utc_second = (times.tz_convert(None) - midnight).total_seconds().to_numpy()
        # A row's share of its day, whatever the time step and however many years there are.
        self._hours = 24 / np.bincount(self.day, minlength=365)[self.day]
        sun = pvlib.solarposition.get_solarposition(times, weather.latitude, weather.longitude)
        self._sky = {name: frame[name].to_numpy() for name in frame} | {
            "solar_zenith": sun["apparent_zenith"].to_numpy(),
            "solar_azimuth": sun["azimuth"].to_numpy(),
            "dni_extra": pvlib.irradiance.get_extra_radiation(times).to_numpy(),
            "albedo": albedo,
        }
        self._facing = 180 + azimuth if weather.latitude >= 0 else -azimuth

    def daily_kwh(self, tilt: ArrayLike) -> Array:
        """kWh/m² for each of 365 days, at one tilt or at a tilt for each row of weather."""
        tilt = np.asarray(tilt, dtype=float)
        facing = np.where(tilt >= 0, self._facing, self._facing + 180) % 360
        with np.errstate(all="ignore"):  # Perez divides by the diffuse, which is 0 at night
            parts = pvlib.irradiance.get_total_irradiance(
                np.abs(tilt), facing, model="perez", **self._sky
            )
        names = ("poa_direct", "poa_sky_diffuse", "poa_ground_diffuse")
        watts = sum(np.nan_to_num(parts[name]) for name in names)
        return np.bincount(self.day, watts * self._hours / 1000, minlength=365).astype(float)
