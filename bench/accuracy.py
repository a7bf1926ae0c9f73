"""Regret of each method's monthly tilts on real weather: `python -m bench.accuracy [FILE]...`

Regret is the share of a year's insolation lost against the twelve best monthly tilts in
hindsight, from -90° to 90°. The judge is pvlib's hourly Perez model. Each method sees only
the twelve monthly means.
"""

import sys
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from pysolorie import IrradiationCalculator

from bench.judge import Judge
from bench.report import Figures, markdown_table
from bench.sites import SHIPPED_WITH_PVLIB, seven_sites, site_name
from suntilt.config.source import Source
from suntilt.readers.files import read_climate, read_weather
from suntilt.reference import plan
from suntilt.reference.climate import Climate
from suntilt.reference.mount import Mount
from suntilt.reference.year import MEAN_DAYS, MONTH_OF_DAY, Array, monthly_sum
from suntilt.scoring.comparison import monthly_tilts
from tiltfw.sun import schedule

__all__ = ["MOUNT", "SHIPPED_WITH_PVLIB", "firmware_tilts", "judge_site", "measure", "misses"]

MAX_MEAN_REGRET_PERCENT, MAX_WORST_REGRET_PERCENT, MAX_INSOLATION_ERROR_PERCENT = 0.10, 0.25, 4
_OURS = ("firmware", "reference")
MOUNT = Mount(min_tilt=-90)


@dataclass(frozen=True)
class SiteResult:
    name: str
    regret_percent: dict[str, float]
    insolation_error_percent: float  # the reference's yearly figure against the judge's


def firmware_tilts(climate: Climate, horizon: list[float] | None = None) -> Array:
    settings = Source(climate, {"min_tilt": -90, "horizon": horizon}).settings
    return np.array([schedule.target(settings, "monthly", int(day)) for day in MEAN_DAYS])


def _pysolorie(latitude: float) -> Array:
    """Its clear-sky optimum on each mean day, at sea level. Its tilt is positive to the south."""
    zone = (
        "TROPICAL"
        if abs(latitude) < 23.5
        else "SUBARCTIC SUMMER"
        if abs(latitude) > 60
        else "MIDLATITUDE SUMMER"
    )
    calculator = IrradiationCalculator(zone, 0, latitude)
    tilts = np.array([calculator.find_optimal_orientation(int(day)) for day in MEAN_DAYS], float)
    return tilts if latitude >= 0 else -tilts


def judge_site(path: Path) -> SiteResult:
    climate, judge = read_climate(path), Judge(read_weather(path))
    table = np.array([monthly_sum(judge.daily_kwh(tilt)) for tilt in range(-90, 91)])
    hindsight = table.max(axis=0).sum()

    def judged(tilts: Array) -> float:
        return float(judge.daily_kwh(tilts[MONTH_OF_DAY[judge.day]]).sum())

    tilts = monthly_tilts(climate, MOUNT)
    tilts = {"firmware": firmware_tilts(climate), "reference": tilts.pop("default"), **tilts}
    tilts["pysolorie"] = _pysolorie(climate.latitude)
    tilts["firmware, diffuse estimated"] = firmware_tilts(replace(climate, dhi=None))
    tilts["firmware, latitude only"] = firmware_tilts(Climate(climate.latitude))
    predicted, collected = plan(climate, MOUNT).kwh_per_m2, judged(tilts["reference"])
    return SiteResult(
        site_name(path),
        {name: 100 * (1 - judged(monthly) / hindsight) for name, monthly in tilts.items()},
        100 * (predicted["monthly"] / collected - 1),
    )


def misses(sites: list[SiteResult]) -> list[str]:
    """The targets that these sites miss."""
    regrets = {name: [s.regret_percent[name] for s in sites] for name in sites[0].regret_percent}
    rivals = [values for name, values in regrets.items() if not name.startswith(_OURS)]
    mean_limit = min(MAX_MEAN_REGRET_PERCENT, *(float(np.mean(values)) for values in rivals))
    worst_limit = min(MAX_WORST_REGRET_PERCENT, *map(max, rivals))
    missed = [
        f"the {name}'s regret is {np.mean(regrets[name]):.3f}%, at worst {max(regrets[name]):.3f}%"
        for name in _OURS
        if np.mean(regrets[name]) > mean_limit or max(regrets[name]) > worst_limit
    ]
    return missed + [
        f"the insolation at {site.name} is {site.insolation_error_percent:+.1f}% off"
        for site in sites
        if abs(site.insolation_error_percent) > MAX_INSOLATION_ERROR_PERCENT
    ]


def report(sites: list[SiteResult]) -> str:
    regrets = {name: [s.regret_percent[name] for s in sites] for name in sites[0].regret_percent}
    ranked = sorted(regrets.items(), key=lambda row: np.mean(row[1]))
    methods = [[name, f"{np.mean(values):.3f}%", f"{max(values):.3f}%"] for name, values in ranked]
    errors = [site.insolation_error_percent for site in sites]
    return (
        markdown_table(["Monthly tilts by", "Mean regret", "Worst"], methods)
        + f"\n\nThe steering model's yearly insolation is {min(errors):+.1f}% to "
        f"{max(errors):+.1f}% from the judge's."
    )


def measure() -> Figures:
    sites = [judge_site(path) for path in seven_sites()]
    return Figures(report(sites), misses(sites))


if __name__ == "__main__":
    paths = [Path(name) for name in sys.argv[1:]] or SHIPPED_WITH_PVLIB
    print(report([judge_site(path) for path in paths]))
