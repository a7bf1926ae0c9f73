"""`suntilt plan`."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
import typer

from suntilt import reference
from suntilt.cli import options
from suntilt.cli.output import degrees, print_json, print_table, say
from suntilt.cli.source_options import takes_source
from suntilt.config.source import PERFORMANCE_RATIO, Source
from suntilt.published.sites import site_climate
from suntilt.reference.beam import BEAMS
from suntilt.reference.climate import MONTH_NAMES
from suntilt.reference.diffuse import DIFFUSE
from suntilt.reference.methods import METHODS, method_named
from suntilt.reference.sky import SKIES
from suntilt.reference.year import DAYS, MONTH_DAYS
from tiltfw.common.dates import season_starts

_MODES = ("yearly", "seasonal", "monthly", "daily")
_BASELINES = {"flat": "flat", "latitude": "latitude", "best-fixed": "best fixed"}


def _part(choices: dict[str, Any]) -> Any:
    text = f"{', '.join(choices)}."
    return typer.Option(metavar="NAME", help=text, rich_help_panel="Model, and parts to swap in")


@takes_source
def plan(
    source: Source,
    adjustments: options.Adjustments = None,
    objective: options.Objective = "energy",
    seasons: options.Seasons = None,
    plot: options.Plot = None,
    json: options.Json = False,
    method: Annotated[str, _part(METHODS)] = "default",
    beam: Annotated[str | None, _part(BEAMS)] = None,
    sky: Annotated[str | None, _part(SKIES)] = None,
    diffuse: Annotated[str | None, _part(DIFFUSE)] = None,
    days: Annotated[str | None, _part(DAYS)] = None,
) -> None:
    """The best tilts for a site, and what re-tilting gains."""
    parts: dict[str, Any] = {"beam": beam, "sky": sky, "diffuse": diffuse, "days": days}
    model = replace(method_named(method), **{k: v for k, v in parts.items() if v is not None})
    source = source.changed(seasons=options.parse_seasons(seasons))
    if source.site:
        source = replace(source, climate=site_climate(source.site, method))
    starts = season_starts(source.settings["seasons"]) if "seasons" in source.chosen else None
    result = reference.plan(
        source.climate,
        source.mount,
        model,
        seasons=starts,
        adjustments=adjustments,
        objective=objective,
    )
    if plot:
        from suntilt.cli.plots import draw_plan

        draw_plan(plot, source, model, result)
    if json:
        print_json(_document(source, result) | {"method": method, "objective": objective})
    else:
        _report(source, result, method)


def _worst_month(result: reference.Plan, mode: str) -> tuple[int, float]:
    """The poorest month that has any sun, from 0, and its kWh/m²/day."""
    per_day = np.array(result.monthly_kwh_per_m2[mode]) / MONTH_DAYS
    month = int(np.where(per_day > 0, per_day, np.inf).argmin())
    return month, float(per_day[month])


def _document(source: Source, result: reference.Plan) -> dict[str, Any]:
    totals, climate = result.kwh_per_m2, source.climate
    return {
        "name": climate.name,
        "latitude": climate.latitude,
        "longitude": climate.longitude,
        "source": climate.source,
        "diffuse": "measured" if climate.dhi else "estimated",
        "ghi": [round(value, 6) for value in result.ghi],
        "dhi": [round(value, 6) for value in result.dhi],
        "monthly_tilt": result.monthly_tilt,
        "yearly_tilt": result.yearly_tilt,
        "seasons": [season._asdict() for season in result.seasons],
        "kwh_per_m2": {mode: round(totals[mode], 3) for mode in ("flat", *_MODES)},
        "gain_percent": {m: round(100 * (totals[m] / totals["best-fixed"] - 1), 3) for m in _MODES},
        "worst_month_kwh_per_m2_day": {m: round(_worst_month(result, m)[1], 4) for m in _MODES},
    }


def _report(source: Source, result: reference.Plan, method: str) -> None:
    mount, totals = source.mount, result.kwh_per_m2
    say(source.describe())
    say(f"Mount: {mount.min_tilt:g}° to {mount.max_tilt:g}°. Method: {method}.")
    limits = (mount.min_tilt, mount.max_tilt)
    rows = []
    for month, tilt in enumerate(result.monthly_tilt):
        on_panel = result.monthly_kwh_per_m2["monthly"][month] / MONTH_DAYS[month]
        note = "no sun" if on_panel <= 0 else "at the mount's limit" if tilt in limits else ""
        figures = (result.ghi[month], result.dhi[month], on_panel)
        rows.append([MONTH_NAMES[month], degrees(tilt), *(f"{x:.2f}" for x in figures), note])
    print_table(["Month", "Tilt", "Global", "Diffuse", "On panel", "kWh/m²/day"], rows, "lrrrrl")
    seasons = ", ".join(f"{degrees(s.tilt)} from {s.start}" for s in result.seasons)
    say(f"Yearly tilt: {degrees(result.yearly_tilt)}. Seasons: {seasons}.")

    def gain(mode: str, base: str) -> str:
        extra = totals[mode] - totals[base]
        return f"{extra / totals[base]:+.1%} {source.panel_kwh(extra):+4.0f} kWh"

    rows = [
        [mode, f"{totals[mode]:.0f}", *(gain(mode, base) for base in _BASELINES)] for mode in _MODES
    ]
    print_table(["Mode", "kWh/m²", *(f"Over {name}" for name in _BASELINES.values())], rows)
    worst = {mode: _worst_month(result, mode) for mode in _MODES[:3]}
    poorest = ", ".join(f"{mode} {kwh:.2f} ({MONTH_NAMES[m]})" for mode, (m, kwh) in worst.items())
    say(f"Poorest month, in kWh/m²/day: {poorest}.")
    say(
        f"kWh are a year's, for a {source.panel_watts:g} W panel at "
        f"{PERFORMANCE_RATIO:.0%} of its rating."
    )
