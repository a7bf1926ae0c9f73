"""`suntilt fit`."""

from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from suntilt.cli import options
from suntilt.cli.output import print_json, print_table, say
from suntilt.errors import SuntiltError, naming
from suntilt.readers.files import read_records
from suntilt.readers.interpret import find, sunshine_hours, to_climate
from suntilt.readers.records import ReadOptions
from suntilt.reference.estimate import SUNSHINE_MODELS, fit_sunshine, from_sunshine
from suntilt.text import parse_latitude, read_bytes


def fit(
    data: Annotated[
        Path, typer.Option(metavar="FILE", help="A table with ghi and sunshine hours.")
    ],
    lat: Annotated[str | None, typer.Option(metavar="DEG", help="Its latitude.")] = None,
    units: Annotated[str | None, typer.Option(metavar="U", help="The units of ghi.")] = None,
    json: options.Json = False,
) -> None:
    """Fit the sunshine-hours models to a nearby station that also measures insolation."""
    latitude = None if lat is None else parse_latitude(lat)
    with naming(data):
        records = read_records(read_bytes(data))
        climate = to_climate(records, ReadOptions(latitude, units=units))
        sunshine = find(records, "sunshine")
        if not sunshine or not climate.ghi or "estimated" in climate.source:
            raise SuntiltError(
                "a fit needs both measured insolation and sunshine hours; add the column"
            )
        hours, fits = sunshine_hours(sunshine), {}
        for model in SUNSHINE_MODELS:
            coefficients = fit_sunshine(climate.latitude, hours, climate.ghi, model)
            error = from_sunshine(climate.latitude, hours, model, coefficients) - climate.ghi
            fits[model] = [round(c, 4) for c in coefficients], float(np.sqrt(np.mean(error**2)))
    if json:
        print_json(
            {model: {"coefficients": c, "rms_error": rms} for model, (c, rms) in fits.items()}
        )
        return
    rows = [[model, ",".join(map(str, c)), f"{rms:.3f}"] for model, (c, rms) in fits.items()]
    print_table(["--sunshine-model", "--coefficients", "RMS error, kWh/m²/day"], rows, "ll")
    say("Give one row's options together with a table of your own sunshine hours.")
