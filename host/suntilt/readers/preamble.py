"""What the lines above a table say: its format, place, years and units."""

import contextlib
import re
from collections.abc import Callable

from suntilt.errors import SuntiltError
from suntilt.readers.records import Records
from suntilt.text import fold, parse_latitude, parse_longitude, printable

_ANGLE = r"\b\s*(\([^)]{0,30}\))?[\s:=]*([-+−]?\d[\d.,°º'′\"″ ]{0,20}(?:[NSEW](?:[a-z]{3,4})?\b)?)"


def describe(records: Records, lines: list[str]) -> None:
    """Fill in `records` from the lines above its table."""
    title = records.title = "\n".join(line[:500] for line in lines)
    labels = {column.label for column in records.columns}
    if "NASA/POWER" in title or any(label.startswith("ALLSKY_") for label in labels):
        records.format = "NASA POWER CSV"
        # Each parameter has a line of its own, and only that line's units are its own.
        for column in records.columns:
            column.units = next((s for s in lines if s.startswith(column.label + " ")), "")
        records.title = ""
    elif any(fold(label).startswith("h(h)_m") for label in labels):
        records.format = "PVGIS monthly CSV"
        for column in records.columns:
            column.units = "kWh/m2/month" if ")_m" in fold(column.label) else column.units
    records.latitude = _angle(title, "lat(?:itude)?", "S", parse_latitude)
    records.longitude = _angle(title, "lon(?:g|gitude)?", "W", parse_longitude)
    records.years = years_in(title)
    if name := re.search(
        r"^\W*(?:site|name|station) ?: ?(.+)", title, re.IGNORECASE | re.MULTILINE
    ):
        records.name = printable(name[1], 60)
    if source := re.search(r"^# source: (.+)", title, re.MULTILINE):
        records.format += f" from {printable(source[1], 80)}"
        records.years = ""  # the source line states them


def years_in(text: str) -> str:
    span = re.search(r"\b((?:19|20)\d\d) ?(?:-|to) ?(?:[A-Z][a-z]+ )?((?:19|20)\d\d)\b", text)
    return f"{span[1]}-{span[2]}" if span else ""


def _angle(title: str, name: str, negative: str, parse: Callable[[str], float]) -> float | None:
    if match := re.search(rf"\b{name}{_ANGLE}", title, re.IGNORECASE):
        # "Lat (deg S): 31.95" keeps its sign in the label.
        letter = negative if re.search(rf"\b{negative}\b", match[1] or "") else ""
        with contextlib.suppress(SuntiltError):  # then the user is asked for it
            return parse(match[2].rstrip("., ") + letter)
    return None
