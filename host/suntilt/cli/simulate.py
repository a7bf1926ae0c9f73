"""`suntilt simulate`."""

import datetime
import itertools
import math
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from suntilt import harvest, simulation
from suntilt.cli import options
from suntilt.cli.output import degrees, print_json, print_table, say
from suntilt.cli.source import takes_source
from suntilt.errors import SuntiltError
from suntilt.simulation import FaultSpan, Run
from suntilt.source import Source
from tiltsim.energy import BOARDS, MOTOR_WATTS, Currents
from tiltsim.faults import FAULTS

_DEFAULT_YEAR = 2027
_WORTHWHILE_KWH = 10  # a year: less will not buy the parts back in their lifetime


def _own_use(metavar: str, text: str, **limits: Any) -> Any:
    return typer.Option(
        metavar=metavar, help=text, rich_help_panel="The controller's own use", **limits
    )


@takes_source
def simulate(
    source: Source,
    mode: options.Mode = None,
    seasons: options.Seasons = None,
    start: Annotated[
        str | None, typer.Option(metavar="DATE", help="By default, 2027-01-01.")
    ] = None,
    days: Annotated[int, typer.Option(metavar="N", min=1, max=36500, help="How long.")] = 365,
    seed: options.Seed = 0,
    actuator: options.Actuator = None,
    sensor: options.Sensor = None,
    fault: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME@DATE[..DATE]", help=f"Any of: {', '.join(FAULTS)}."),
    ] = None,
    weather: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Score it hour by hour on this weather.")
    ] = None,
    plot: options.Plot = None,
    json: options.Json = False,
    board: Annotated[str, _own_use("NAME", f"{' or '.join(BOARDS)}.")] = "low-power",
    sleep_ma: Annotated[float | None, _own_use("MA", "Asleep, at 5 V.", min=0, max=5000)] = None,
    awake_ma: Annotated[float | None, _own_use("MA", "Awake, at 5 V.", min=0, max=5000)] = None,
    motor_watts: Annotated[
        float | None, _own_use("W", "The running motor.", min=0, max=5000)
    ] = None,
) -> None:
    """Run the firmware on a simulated roof, already calibrated."""
    source = source.changed(
        mode=mode, seasons=options.parse_seasons(seasons), actuator=actuator, sensor=sensor
    )
    if any(math.isnan(value or 0) for value in (sleep_ma, awake_ma, motor_watts)):
        raise SuntiltError("a current or a power is nan; it must be a number")
    if board not in BOARDS:
        raise SuntiltError(f"board is {board!r}; it must be {' or '.join(BOARDS)}")
    faults = [simulation.parse_fault(text) for text in fault or []]
    run = simulation.simulate(source.settings, _start_date(start, days, faults), days, seed, faults)
    collected = (
        harvest.by_weather(run, source, weather) if weather else harvest.by_model(run, source)
    )
    boards = BOARDS | {board: BOARDS[board].changed(sleep_ma, awake_ma)}
    watts = MOTOR_WATTS[source.settings["actuator"]] if motor_watts is None else motor_watts
    own_use = {
        name: run.board.world.usage.kwh(currents, watts) for name, currents in boards.items()
    }
    gain_kwh = source.panel_kwh(collected.gain_kwh_per_m2)
    if plot:
        from suntilt.plots import draw_run

        draw_run(plot, source, run, collected)
    if json:
        own_use_kwh = sum(own_use[board].values())
        print_json(
            {
                "days": [
                    asdict(day) | {"date": str(day.date), "tilt": round(day.tilt, 2)}
                    for day in run.days
                ],
                "moves": run.moves,
                "kwh_per_m2": round(float(collected.tilted.sum()), 3),
                "fixed_kwh_per_m2": round(float(collected.fixed.sum()), 3),
                "gain_percent": round(collected.gain_percent, 3),
                "gain_kwh": round(gain_kwh, 3),
                "own_use_kwh": round(own_use_kwh, 6),
                "net_gain_kwh": round(gain_kwh - own_use_kwh, 3),
            }
        )
        return
    _report_run(source, run, collected)
    _report_energy(source, gain_kwh, days, boards, own_use)
    if plot:
        say(f"Drew {plot}.")


def _start_date(text: str | None, days: int, faults: list[FaultSpan]) -> datetime.date:
    year = min((fault.first.year for fault in faults), default=_DEFAULT_YEAR)
    start = datetime.date(year, 1, 1) if text is None else simulation.parse_date("start", text)
    if start.year < 1901 or (datetime.date(simulation.LAST_YEAR, 12, 31) - start).days < days:
        raise SuntiltError(
            f"the run must lie between 1901 and {simulation.LAST_YEAR}; change --start or --days"
        )
    end = start + datetime.timedelta(days - 1)
    for fault in faults:
        if fault.first > end or (fault.last or end) < start:
            raise SuntiltError(
                f"{fault.name}@{fault.first} is outside the run, {start} to {end}; "
                "change --start or --days"
            )
    return start


def _report_run(source: Source, run: Run, collected: harvest.Harvest) -> None:
    settings = source.settings
    say(source.describe())
    say(
        f"Simulated: {settings['mode']} mode, {settings['actuator']} drive, {run.days[0].date} to "
        f"{run.days[-1].date}."
    )
    rows = []
    for month, numbers in run.by_month().items():
        days, last = [run.days[n] for n in numbers], run.days[numbers[-1]]
        tilted, fixed = collected.tilted[numbers].sum(), collected.fixed[numbers].sum()
        events = [day.fault or day.reason for day in days if day.fault or day.reason != "schedule"]
        notes = ", ".join(
            f"{name} {len(list(group))} d" for name, group in itertools.groupby(events)
        )
        gain = f"{tilted / fixed - 1:+.1%}" if fixed else ""
        rows.append(
            [
                month,
                degrees(last.target),
                degrees(last.tilt),
                f"{tilted:.0f}",
                f"{fixed:.0f}",
                gain,
                notes,
            ]
        )
    print_table(
        ["Month's end", "Target", "True tilt", "kWh/m²", "If fixed", "Gain", ""], rows, "lrrrrrl"
    )
    miss = (
        f", each ending within {max(map(abs, run.move_errors)):.1f}° of its target"
        if run.move_errors
        else ""
    )
    say(f"Moves: {run.moves}{miss}.")
    say(
        f"Collected {collected.tilted.sum():.0f} kWh/m², {collected.gain_percent:+.1f}% against "
        f"the best fixed tilt ({degrees(collected.fixed_tilt)})."
    )


def _report_energy(
    source: Source,
    gain_kwh: float,
    days: int,
    boards: dict[str, Currents],
    own_use: dict[str, dict[str, float]],
) -> None:
    say(f"A {source.panel_watts:g} W panel gains {gain_kwh:.1f} kWh. The controller's own use:")
    net = {name: gain_kwh - sum(parts.values()) for name, parts in own_use.items()}
    rows = [
        [
            name,
            f"{boards[name].sleep_ma:g}/{boards[name].awake_ma:g}",
            *(f"{kwh * 1000:.2f}" for kwh in parts.values()),
            f"{net[name]:+.1f}",
        ]
        for name, parts in own_use.items()
    ]
    print_table(
        ["Board", "mA asleep/awake", "Asleep Wh", "Awake Wh", "Motor Wh", "Net gain kWh"], rows
    )
    for name in net:
        if net[name] <= 0:
            say(
                f"On the {name} board the controller uses more than it gains in this run: "
                "it would not pay for itself."
            )
    if days >= 365 and 0 < (yearly_kwh := max(net.values()) * 365 / days) < _WORTHWHILE_KWH:
        say(
            f"At {yearly_kwh:.1f} kWh a year it would not pay for its parts. "
            "Turn the panel by hand."
        )
