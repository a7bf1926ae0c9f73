"""Regret of the firmware's monthly tilts behind a ridge, with and without knowing of it."""

from pathlib import Path

import numpy as np

from bench.accuracy import firmware_tilts
from bench.judge import Judge, Skyline
from bench.report import Figures, against_targets, markdown_table
from bench.sites import seven_sites, site_name
from suntilt.readers.files import read_climate, read_weather
from suntilt.reference.year import MONTH_OF_DAY, monthly_sum

HEIGHT_DEG = 28.0
MAX_MEAN_PERCENT, MAX_WORST_PERCENT = 0.3, 0.8


def ridge(latitude: float) -> Skyline:
    """Over the half of the compass that faces the equator."""
    toward = -1 if latitude >= 0 else 1
    return lambda bearing: np.where(toward * np.cos(np.radians(bearing)) > -1e-9, HEIGHT_DEG, 0.0)


def regrets(path: Path) -> tuple[float, float]:
    """In percent: told of the ridge, and not."""
    climate = read_climate(path)
    skyline = ridge(climate.latitude)
    judge = Judge(read_weather(path), skyline=skyline)
    table = np.array([monthly_sum(judge.daily_kwh(tilt)) for tilt in range(-90, 91)])

    def regret(horizon: list[float] | None) -> float:
        tilts = firmware_tilts(climate, horizon)[MONTH_OF_DAY[judge.day]]
        return float(100 * (1 - judge.daily_kwh(tilts).sum() / table.max(axis=0).sum()))

    return regret(skyline(np.arange(0.0, 360, 5)).tolist()), regret(None)


def measure() -> Figures:
    sites = {site_name(path): regrets(path) for path in seven_sites()}
    told = [pair[0] for pair in sites.values()]
    targets = against_targets(
        (what, f"{value:.2f}%", f"{most}%", bool(value <= most))
        for what, value, most in (
            ("Mean regret with `horizon`", np.mean(told), MAX_MEAN_PERCENT),
            ("Worst regret with `horizon`", max(told), MAX_WORST_PERCENT),
        )
    )
    rows = [[name, *(f"{x:.2f}%" for x in pair)] for name, pair in sites.items()]
    table = markdown_table(["Site", "With `horizon`", "Without"], rows)
    return Figures(f"{table}\n\n{targets.markdown}", targets.misses)
