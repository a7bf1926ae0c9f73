"""The hours by which yields are scored: a weather file's own, or else spread from the means."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from suntilt.config.source import Source
from suntilt.errors import SuntiltError
from suntilt.reference import horizon, perez
from suntilt.reference.energy import open_sky
from suntilt.reference.geometry import Direction, equation_of_time
from suntilt.reference.hours import ASSUMED_AIR_C, ASSUMED_WIND_M_S, Hours, from_means
from suntilt.reference.year import MONTH_DAYS, MONTH_STARTS, Array

if TYPE_CHECKING:
    from suntilt.readers.series import Series


def hours_of(source: Source) -> Hours:
    """The best that the source has."""
    if source.data and source.data.is_file():
        from suntilt.readers.files import read_weather

        try:
            weather = read_weather(source.data)
        except SuntiltError:
            pass  # it was read for its means, and has no more than those
        else:
            if abs(weather.latitude - source.climate.latitude) < 0.5:
                return _measured(weather, source, source.climate.includes_horizon)
    return from_means(open_sky(source.climate, source.mount))


def hours_in(path: Path, source: Source) -> Hours:
    """Those of this weather file, which must be from near the site."""
    from suntilt.readers import read_climate
    from suntilt.readers.files import read_weather

    weather = read_weather(path)
    if abs(weather.latitude - source.climate.latitude) > 5:
        raise SuntiltError(
            f"{path} is for latitude {weather.latitude:g}, and the site is at "
            f"{source.climate.latitude:g}; give the same file as --data"
        )
    is_shaded = bool(source.mount.horizon) and read_climate(path).includes_horizon
    return _measured(weather, source, is_shaded)


def _measured(weather: "Series", source: Source, includes_horizon: bool) -> Hours:
    """Several years are averaged into one."""
    from pvlib.solarposition import get_solarposition

    frame = weather.frame.dropna(subset=["ghi", "dhi", "dni"])
    month = frame.index.month.to_numpy() - 1
    # Each time of day in each month weighs the same, whatever gaps and years it has.
    minute = (frame.index.hour * 60 + frame.index.minute).to_numpy()
    _, slot, rows = np.unique(month * 1440 + minute, return_inverse=True, return_counts=True)
    slots = np.bincount(month, 1 / rows[slot], 12)
    hours = 24 * MONTH_DAYS[month] / slots[month] / rows[slot]
    lit = (frame[["ghi", "dni"]].max(axis=1) > 0).to_numpy()
    frame, month, hours = frame[lit], month[lit], hours[lit]

    times, latitude = frame.index, source.climate.latitude
    day = MONTH_STARTS[month] + np.minimum(times.day.to_numpy(), MONTH_DAYS[month]) - 1
    midnight = times.tz_localize(None).normalize()
    utc_second = (times.tz_convert(None) - midnight).total_seconds().to_numpy()
    angle = np.radians(utc_second / 240 + weather.longitude) + equation_of_time(day + 1.0)
    position = get_solarposition(times, weather.latitude, weather.longitude)
    zenith, bearing = np.radians(position[["apparent_zenith", "azimuth"]].to_numpy().T)
    south, west = -np.sin(zenith) * np.cos(bearing), -np.sin(zenith) * np.sin(bearing)
    sun = Direction(np.cos(zenith), south if latitude >= 0 else -south, west)

    def column(name: str, assumed: float = 0) -> Array:
        values = frame[name].to_numpy(float) if name in frame else np.full(len(frame), np.nan)
        known = values[~np.isnan(values)]
        return np.where(np.isnan(values), known.mean() if len(known) else assumed, values)

    dhi = column("dhi")
    if includes_horizon:  # hiding the beam again changes nothing, but the sky would lose twice
        dhi = dhi / max(1 - horizon.hidden_share(latitude, source.mount, np.zeros(1))[0], 0.1)
    # The board moves by its own longitude, so the weather is shifted to there.
    east = 0 if source.climate.longitude is None else source.climate.longitude - weather.longitude
    return Hours(
        latitude,
        day,
        utc_second - 240 * east,
        hour_angle=angle % (2 * np.pi) - np.pi,
        hours=hours,
        sun=sun,
        ghi=column("ghi"),
        dni=column("dni"),
        sky=perez.split(column("dni"), dhi, sun.up, day + 1.0),
        air_c=column("temp_air", ASSUMED_AIR_C),
        wind_m_s=column("wind_speed", ASSUMED_WIND_M_S),
        is_measured=True,
    )
