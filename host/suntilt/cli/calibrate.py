"""`suntilt calibrate`."""

import contextlib
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from suntilt.cli import options
from suntilt.cli.output import say
from suntilt.errors import SuntiltError, naming
from suntilt.link import calibration
from suntilt.link.console import Console
from suntilt.link.ports import connect
from suntilt.text import decode, parse_number, read_bytes

_KEEP_AWAKE_S = 20


def calibrate(
    port: options.Port = None,
    clinometer: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Ask nothing: at each pose, read the tilt from this file's last line.",
        ),
    ] = None,
    centre: Annotated[
        bool,
        typer.Option("--centre", help="Only send the servo to its middle, to fit the linkage."),
    ] = False,
) -> None:
    """Teach the board its sensor and motor, from a few clinometer readings."""
    if clinometer:
        _from_file(clinometer, None)  # a bad file should stop this before anything moves
    with connect(port) as console:
        if clinometer is None:
            say("The panel will move over its whole range. A servo may first jump to its middle.")
            _ask(console, "Stand clear, then press Enter: ")
        if centre:
            console.ask("centre")
            say("The servo is centred. Fit the linkage with the panel at the middle of its range.")
            _ask(console, "When that is done, stand clear and press Enter: ")
            return
        if clinometer is None:
            say("At each stop, lay a phone's clinometer on the panel, along its slope.")
            say("Take it off and stand clear before you press Enter: the panel then moves on.")
        record, misfit = calibration.calibrate(
            console,
            lambda doubt: (
                _from_file(clinometer, doubt) if clinometer else _from_owner(console, doubt)
            ),
        )
        low, high = record["range"]
        say(f"Calibrated from {low:g}° to {high:g}°. The readings fit within {misfit:.1f}°.")
        say("The panel now goes to its target. `suntilt check` confirms it.")


def _number(text: str) -> float | None:
    return parse_number(text.strip().rstrip("°º").strip())


def _from_file(path: Path, doubt: str | None) -> float:
    with naming(path):
        if doubt:
            raise SuntiltError(
                f"{doubt}; nothing was stored, so check the clinometer and start again"
            )
        last_line = decode(read_bytes(path)).strip().rpartition("\n")[2]
        if (tilt := _number(last_line)) is None:
            raise SuntiltError(f"its last line is {last_line[:30]!r}; it must be a tilt in degrees")
    return tilt


def _from_owner(console: Console, doubt: str | None) -> float:
    if doubt:
        say(f"Please read it again: {doubt}.")
    while (
        tilt := _number(_ask(console, "Tilt in degrees (negative if it faces the pole): "))
    ) is None:
        say("That is not a number. Type one such as 35.5, or press Ctrl-C to stop.")
    return tilt


def _ask(console: Console, prompt: str) -> str:
    with _kept_awake(console):
        try:
            return input(prompt)
        except EOFError:
            raise SuntiltError(
                "there is nobody to ask; use a terminal, or give --clinometer FILE"
            ) from None


@contextlib.contextmanager
def _kept_awake(console: Console) -> Iterator[None]:
    """Left alone, the board would go back to its job with someone leaning on the panel."""
    answered = threading.Event()

    def ping() -> None:
        with contextlib.suppress(SuntiltError, OSError):  # the next command reports it
            while not answered.wait(_KEEP_AWAKE_S):
                console.ask("ping")

    thread = threading.Thread(target=ping, daemon=True)
    thread.start()
    try:
        yield
    finally:
        answered.set()
        thread.join()
