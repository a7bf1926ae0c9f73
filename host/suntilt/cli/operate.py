"""The commands for a board that is set up: status, move, stow, auto, set-clock, settings, log."""

import csv
import json as json_text
import sys
from typing import Annotated, Any

import typer

from suntilt.cli import options
from suntilt.cli.output import degrees, print_json, print_table, say
from suntilt.config.file import DESKTOP_DEFAULTS, KEYS, as_meant
from suntilt.config.source import Source
from suntilt.errors import SuntiltError
from suntilt.link import clock
from suntilt.link.console import compact
from suntilt.link.ports import connect
from suntilt.link.remedies import explain
from suntilt.text import (
    csv_cell,
    format_position,
    nearest,
    printable,
)
from tiltfw.log import FIELDS

_MOVE_TIMEOUT_S = 900
_REASONS = {
    "storm": "stowed for a storm",
    "stow": "stowed until `suntilt auto`",
    "snow": "shedding snow",
    "manual": "held until `suntilt auto`",
    "no-date": "the yearly tilt, for want of a date",
    "schedule": "by the schedule",
}
_MODELS = {
    "measured-diffuse": "stored global and diffuse insolation",
    "estimated-diffuse": "stored global insolation, with diffuse estimated",
    "latitude-only": "latitude only, with a clearness of 0.5 assumed",
    "far-from-table": "latitude only, since the GPS puts it far from its insolation table",
}


def status(port: options.Port = None, json: options.Json = False) -> None:
    """What the board sees and intends."""
    with connect(port) as console:
        _show(console.ask("status"), json)


def move(
    angle: Annotated[float, typer.Argument(help="Degrees; negative faces the pole.")],
    port: options.Port = None,
    json: options.Json = False,
) -> None:
    """Go to a tilt, and stay there until `auto`."""
    _order(port, f"move {angle:g}", ("manual",), json)


def stow(port: options.Port = None, json: options.Json = False) -> None:
    """Go to the storm position, and stay there until `auto`."""
    _order(port, "stow", ("stow", "storm"), json)


def auto(port: options.Port = None, json: options.Json = False) -> None:
    """Go back to the schedule. After a fault, this tries again at once."""
    _order(port, "auto", tuple(_REASONS), json)


def _order(port: str | None, command: str, reasons: tuple[str, ...], json: bool) -> None:
    with connect(port) as console:
        deadband = console.ask("get")["deadband"]
        report = console.ask(command, _MOVE_TIMEOUT_S)
    if report["reason"] not in reasons:
        raise SuntiltError(f"the panel is {_REASONS[report['reason']]}; your tilt will follow")
    if report["tilt"] is None or abs(report["tilt"] - report["target"]) > deadband:
        cause = (
            explain(report["fault"])
            if report["fault"]
            else "the motor must rest; it goes on by itself"
        )
        raise SuntiltError(f"the panel is not at {degrees(report['target'])}. {cause}")
    _show(report, json)


def _show(report: dict[str, Any], json: bool) -> None:
    if json:
        print_json(report)
        return
    lines = {"Time": report["time"] or "unknown"}
    if report["latitude"] is not None:
        reason = _REASONS.get(report["reason"], report["reason"])
        lines |= {
            "Latitude": format_position(report["latitude"]),
            "Model": _MODELS.get(report["model"], report["model"]),
            "Mode": report["mode"],
            "Target": f"{degrees(report['target'])}, {reason}",
            "Tilt": degrees(report["tilt"]),
        }
    if report["battery_v"] is not None:
        lines["Battery"] = f"{report['battery_v']:.1f} V"
    lines["Fault"] = explain(report["fault"]) if report["fault"] else "none"
    for label, text in lines.items():
        say(f"{label:<9} {printable(text)}")


def set_clock(port: options.Port = None) -> None:
    """Set the board's clock to this computer's, in UTC."""
    with connect(port) as console:
        say(f"Clock set to {clock.set_clock(console)}.")


def settings(
    changes: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME[=VALUE]]...", help="Such as mode=daily.")
    ] = None,
    port: options.Port = None,
    json: options.Json = False,
) -> None:
    """Show the board's settings, or change some. The next `flash` replaces them."""
    asked = [word.partition("=") for word in changes or []]
    known = [key for key in KEYS if key not in DESKTOP_DEFAULTS]
    for name, _, _ in asked:
        if name not in known:
            raise SuntiltError(f"{name!r} is not a setting; did you mean {nearest(name, known)!r}?")
    wanted = {name: _parse_value(name, text) for name, equals, text in asked if equals}
    with connect(port) as console:
        if wanted:
            blank = console.ask("status")["fault"] == "no-settings"
            Source.from_config(({} if blank else console.ask("get")) | wanted)  # checks it first
            console.ask(f"set {compact(wanted)}")
        values = console.ask("get")
    shown = {name: values.get(name) for name in [name for name, _, _ in asked] or known}
    if json:
        print_json(shown)
    else:
        print_table(["Setting", "Value"], [[k, json_text.dumps(v)] for k, v in shown.items()], "ll")


def _parse_value(name: str, text: str) -> object:
    if text in ("", "null") or (text == "none" and name != "clock"):
        return None
    if name in ("ghi", "dhi", "season_tilts") or (name == "seasons" and "-" in text):
        return [as_meant(name, part.strip(" \"'")) for part in text.strip("[]").split(",")]
    return as_meant(name, text)


def log(
    port: options.Port = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    json: options.Json = False,
) -> None:
    """The board's record of moves, faults and changes."""
    events: list[list[Any]] = []
    with connect(port) as console:
        while page := console.ask(f"log {len(events)}")["events"]:
            events += page
    if json:
        print_json({"events": [dict(zip(FIELDS, event, strict=True)) for event in events]})
    elif as_csv:
        rows = [[csv_cell(cell) if isinstance(cell, str) else cell for cell in e] for e in events]
        csv.writer(sys.stdout, lineterminator="\n").writerows([FIELDS, *rows])
    else:
        rows = [
            [
                time or "no date",
                printable(event),
                printable(detail),
                *("" if t is None else degrees(t) for t in tilts),
            ]
            for time, event, detail, *tilts in events
        ]
        print_table([field.title() for field in FIELDS], rows, "lll")
