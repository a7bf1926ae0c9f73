"""What `suntilt simulate` prints of a run."""

import itertools
from dataclasses import asdict
from pathlib import Path

from suntilt.cli.output import degrees, print_json, print_table, say
from suntilt.config.source import Source
from suntilt.scoring import harvest
from suntilt.scoring.simulation import Run
from tiltsim.world.energy import Currents

_WORTHWHILE_KWH = 10  # a year: less will not buy the parts back in their lifetime


def report(
    source: Source,
    run: Run,
    weather: Path | None,
    boards: dict[str, Currents],
    board: str,
    watts: float,
    plot: Path | None,
    json: bool,
) -> None:
    collected = (
        harvest.by_weather(run, source, weather) if weather else harvest.by_model(run, source)
    )
    own_use = {
        name: run.board.world.usage.kwh(currents, watts) for name, currents in boards.items()
    }
    gain_kwh = source.panel_kwh(collected.gain_kwh_per_m2)
    if plot:
        from suntilt.cli.plots import draw_run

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
    _report_energy(source, gain_kwh, len(run.days), boards, own_use)
    if plot:
        say(f"Drew {plot}.")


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
