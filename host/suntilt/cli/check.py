"""`suntilt check`."""

from dataclasses import asdict
from typing import Any

from suntilt.cli import options
from suntilt.cli.output import degrees, print_json, print_table, say
from suntilt.errors import SuntiltError
from suntilt.link.clock import MAX_CLOCK_ERROR_S, clock_error_s
from suntilt.link.ports import connect
from suntilt.link.remedies import explain
from suntilt.scoring.agreement import compare_tilts


def check(port: options.Port = None, json: options.Json = False) -> None:
    """The board's own arithmetic against the reference; also its clock and its tilt."""
    with connect(port) as console:
        settings, report = console.ask("get"), console.ask("status")
        clock_s = clock_error_s(console.ask("clock")["time"])
        tilts = {
            mode: console.ask(f"plan {mode}", 30)["tilts"]
            for mode in ("yearly", "seasonal", "monthly")
        }
        tilts["daily"] = [
            t for m in range(1, 13) for t in console.ask(f"plan daily {m}", 30)["tilts"]
        ]
    settings["latitude"] = report["latitude"]  # a GPS may have moved it
    if report["model"] == "far-from-table":
        settings |= {"ghi": None, "dhi": None, "season_tilts": None}
    modes = compare_tilts(settings, tilts)
    wrong = [mode for mode, result in modes.items() if not result.agrees]
    off_deg = None if report["tilt"] is None else round(report["tilt"] - report["target"], 2)
    if json:
        print_json(
            {
                "agrees": not wrong,
                "max_tilt_error": round(max(result.max_tilt_error for result in modes.values()), 3),
                "modes": {mode: asdict(result) for mode, result in modes.items()},
                "clock_error_s": clock_s,
                "tilt_error": off_deg,
                "fault": report["fault"],
            }
        )
    else:
        rows = [
            [
                mode,
                f"{r.max_tilt_error:.2f}°",
                f"{r.max_energy_loss_percent:.3f}%",
                "agrees" if r.agrees else "DISAGREES",
            ]
            for mode, r in modes.items()
        ]
        print_table(["Mode", "Largest tilt error", "Largest energy loss", ""], rows, "lrrl")
        _say_state(report, clock_s, off_deg)
    if wrong:
        raise SuntiltError(
            f"the board disagrees with the reference in {', '.join(wrong)} mode; flash it again"
        )
    if clock_s is not None and abs(clock_s) > MAX_CLOCK_ERROR_S:
        raise SuntiltError(f"the board's clock is {clock_s:+} s off; run `suntilt set-clock`")


def _say_state(report: dict[str, Any], clock_s: int | None, off_deg: float | None) -> None:
    say(
        "Clock: no trustworthy time."
        if clock_s is None
        else f"Clock: {clock_s:+} s from this computer's."
    )
    away = "" if off_deg is None else f", {abs(off_deg):.1f}° apart"
    say(f"Tilt: measured {degrees(report['tilt'])}, target {degrees(report['target'])}{away}.")
    if report["fault"]:
        say(f"Fault: {explain(report['fault'])}.")
