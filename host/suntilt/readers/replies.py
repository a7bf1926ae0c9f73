"""The JSON of NASA POWER and PVGIS, error replies included."""

import json
from typing import Any

from suntilt.errors import SuntiltError
from suntilt.readers.months import parse_months
from suntilt.readers.preamble import years_in
from suntilt.readers.records import Column, Reading, Records, When
from suntilt.readers.series import read_series, to_records
from suntilt.readers.table import FILL_BELOW
from suntilt.text import printable

TILTED = (
    "holds tilted-plane values, not horizontal; "
    "get global horizontal insolation, for example with `suntilt fetch`"
)


def read_json(text: str) -> Records:
    try:
        reply = json.loads(text)
    except json.JSONDecodeError as error:
        raise SuntiltError(f"line {error.lineno}: the JSON is broken; download it again") from None
    except (ValueError, RecursionError):
        raise SuntiltError("the JSON is broken; download it again") from None
    try:
        if "properties" in reply or "features" in reply:
            return _nasa(reply)
        if "outputs" in reply:
            return _pvgis(reply, text)
    except (KeyError, TypeError, ValueError, AttributeError, IndexError) as error:
        raise SuntiltError(f"the reply is incomplete ({error!r:.60}); download it again") from None
    if message := service_message(reply):
        raise SuntiltError(f'is an error reply: "{message}"; change the request and try again')
    raise SuntiltError("is JSON, but not from NASA POWER or PVGIS; use a CSV headed month,ghi,dhi")


def service_message(reply: Any) -> str:
    """What a service says in an error reply, or nothing."""
    if isinstance(reply, dict):
        keys = ("message", "messages", "detail", "msg", "error", "errors")
        return next((said for key in keys if (said := service_message(reply.get(key)))), "")
    if isinstance(reply, list):
        return printable(" ".join(service_message(item) for item in reply))
    return printable(reply) if isinstance(reply, str) else ""


def _number(value: Any) -> float | None:
    if value is None or (isinstance(value, str) and value.isalpha()):  # NASA's "S" for south
        return None
    return float(value) if float(value) > FILL_BELOW else None


def _nasa(reply: dict[str, Any]) -> Records:
    columns: dict[str, Column] = {}
    for feature in reply.get("features") or [reply]:
        longitude, latitude = map(float, feature["geometry"]["coordinates"][:2])
        for code, values in feature["properties"]["parameter"].items():
            if any(len(key) == 10 for key in values):
                raise SuntiltError("holds hourly values; ask NASA POWER for daily or monthly ones")
            units = reply.get("parameters", {}).get(code, {}).get("units", "")
            readings = columns.setdefault(code, Column(code, units)).readings
            # ANN, and month 13 of a year, are annual values and parse as no month.
            for when, value in zip(parse_months(list(values)), values.values(), strict=True):
                if when:
                    readings.append(Reading(when, _number(value), cell=(latitude, longitude)))
    years = years_in(reply.get("header", {}).get("range", ""))
    return Records("NASA POWER JSON", list(columns.values()), years=years)


def _pvgis(reply: dict[str, Any], text: str) -> Records:
    outputs, place = reply["outputs"], reply["inputs"]["location"]
    if "tmy_hourly" in outputs:
        return to_records(read_series("PVGIS typical year JSON", text))
    if not isinstance(outputs.get("monthly"), list):
        if "(i)" in text:
            raise SuntiltError(TILTED)
        raise SuntiltError(
            "is PVGIS output of another kind; get monthly radiation or a typical year"
        )
    columns: dict[str, Column] = {}
    for row in outputs["monthly"]:
        when = When(range(1, 13)[int(row.pop("month")) - 1], int(row.pop("year")))
        for label, value in row.items():
            column = columns.setdefault(label, Column(label, "kWh/m2/month"))
            column.readings.append(Reading(when, _number(value)))
    position = float(place["latitude"]), float(place["longitude"])
    return Records("PVGIS monthly JSON", list(columns.values()), *position)
