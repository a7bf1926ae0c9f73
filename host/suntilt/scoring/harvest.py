"""What a simulated run collected, against the best fixed tilt."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from suntilt import reference
from suntilt.config.source import Source
from suntilt.errors import SuntiltError
from suntilt.reference.energy import energy_at
from suntilt.reference.year import Array, day_index
from suntilt.scoring.simulation import Run
from tiltsim.world.epoch import DAY_S


@dataclass(frozen=True)
class Harvest:
    """Insolation on the panel in kWh/m², for each day of the run."""

    tilted: Array
    fixed: Array
    fixed_tilt: float

    @property
    def gain_kwh_per_m2(self) -> float:
        return float(self.tilted.sum() - self.fixed.sum())

    @property
    def gain_percent(self) -> float:
        return float(100 * (self.tilted.sum() / self.fixed.sum() - 1)) if self.fixed.any() else 0.0


def _day_indices(run: Run) -> list[int]:
    return [day_index(day.date.month, day.date.day) for day in run.days]


def by_model(run: Run, source: Source) -> Harvest:
    """By the reference, with each day at the true tilt that it ended on."""
    climate, mount, days = source.climate, source.mount, _day_indices(run)
    fixed_tilt = reference.plan(climate, mount).yearly_tilt
    tilted = energy_at(climate, [day.tilt for day in run.days], mount, days)
    return Harvest(tilted, energy_at(climate, [fixed_tilt] * len(days), mount, days), fixed_tilt)


def by_weather(run: Run, source: Source, path: Path) -> Harvest:
    """By pvlib, hour by hour, against the fixed tilt that is best for this weather."""
    from suntilt.readers.files import read_weather
    from suntilt.scoring.judge import Judge

    weather, mount, days = read_weather(path), source.mount, np.array(_day_indices(run))
    if abs(weather.latitude - source.climate.latitude) > 5:
        raise SuntiltError(
            f"{path} is for latitude {weather.latitude:g}, and the site is at "
            f"{source.climate.latitude:g}; give the same file as --data"
        )
    judge = Judge(weather, mount.azimuth, source.settings["albedo"])
    tilts = np.linspace(mount.min_tilt, mount.max_tilt, round(mount.max_tilt - mount.min_tilt) + 1)
    fixed_tilt = float(max(tilts, key=lambda tilt: judge.daily_kwh(tilt).sum()))
    tilted = np.zeros(len(days))
    for first in range(0, len(days), 365):  # the weather repeats every year
        part = np.arange(first, min(first + 365, len(days)))
        day_of_run = np.zeros(365)
        day_of_run[days[part]] = part
        seconds = day_of_run[judge.day] * DAY_S + judge.utc_second
        tilted[part] = judge.daily_kwh([run.tilt_at(second) for second in seconds])[days[part]]
    return Harvest(tilted, judge.daily_kwh(fixed_tilt)[days], fixed_tilt)
