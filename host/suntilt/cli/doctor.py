"""`suntilt doctor`."""

from typing import Annotated

import typer

from suntilt.cli import options
from suntilt.cli.output import print_json, print_table
from suntilt.errors import SuntiltError
from suntilt.link.doctor import examine
from suntilt.link.ports import connect


def doctor(
    port: options.Port = None,
    motor: Annotated[
        bool,
        typer.Option(
            "--motor", help="Push the motor each way. An uncalibrated servo jumps to its middle."
        ),
    ] = False,
    json: options.Json = False,
) -> None:
    """Check each part, and name the likely wiring mistake."""
    with connect(port) as console:
        findings = examine(console, motor)
    if json:
        print_json({"findings": [finding._asdict() for finding in findings]})
    else:
        words = {True: "ok", False: "FAULT", None: "-"}
        print_table(
            ["Part", "", "Finding"], [[f.part, words[f.ok], f.detail] for f in findings], "lll"
        )
    if bad := next((finding for finding in findings if finding.ok is False), None):
        raise SuntiltError(f"{bad.part}: {bad.detail}")
