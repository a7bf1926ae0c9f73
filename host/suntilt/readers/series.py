"""Weather files with a row for every hour or so, through pvlib's readers."""

import csv
import io
import math
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from suntilt.errors import SuntiltError
from suntilt.readers.means import MIN_DAYS, year_span
from suntilt.readers.records import Column, Reading, Records, When
from suntilt.text import printable

# Format: a pattern that only its opening lines hold
_SIGNATURES = {
    "EPW": r"\A\s*LOCATION,.*\n(.*\n){0,8}DATA PERIODS",
    "TMY3": r"(?m)^Date \(MM/DD/YYYY\),Time",
    "NSRDB": r"\A\s*Source,Location ID,",
    "CAMS": r"(?m)^# Observation period;",
    "PVGIS typical year CSV": r"(?m)^time\(UTC\),",
}
# pvlib's name: (ours, the lowest and highest values that are not fill)
_COLUMNS = {
    "ghi": ("ghi", -50, 2000),
    "dhi": ("dhi", -50, 2000),
    "dni": ("dni", -50, 2000),
    "temp_air": ("temperature", -90, 70),
    "relative_humidity": ("humidity", 0, 110),
}
_TYPICAL = ("EPW", "TMY3", "PVGIS typical year CSV", "PVGIS typical year JSON")


@dataclass(frozen=True)
class Series:
    format: str
    frame: Any  # pandas, in W/m², indexed by the middle of each interval
    latitude: float
    longitude: float
    name: str


def series_format(text: str) -> str | None:
    start = text[:20_000]
    return next((name for name, pattern in _SIGNATURES.items() if re.search(pattern, start)), None)


def read_series(format_name: str, text: str) -> Series:
    try:
        with warnings.catch_warnings(action="ignore"):
            frame, meta = _READERS[format_name](text.strip() + "\n")
            kept = frame[[name for name in _COLUMNS if name in frame]].astype(float)
        position = float(meta["latitude"]), float(meta["longitude"])
    except Exception as error:  # pvlib passes on whatever pandas raises
        cause = printable(str(error), 100)
        raise SuntiltError(
            f"is a damaged {format_name} file ({cause}); download it again"
        ) from None
    for name in kept:
        _, low, high = _COLUMNS[name]
        kept[name] = kept[name].where(kept[name].between(low, high))
        if high == 2000:  # pyranometers read a little below zero at night
            kept[name] = kept[name].clip(lower=0)
    name = printable(str(meta.get("city") or meta.get("Name") or "").strip('"-'), 60)
    return Series(format_name, kept, *position, name)


def to_records(series: Series) -> Records:
    """Monthly means. Each time of day is averaged first, so that gaps favour no hour."""
    frame, times = series.frame, series.frame.index
    if len(times) == 0:
        raise SuntiltError(f"is a {series.format} file with no rows; download it again")
    if times.has_duplicates:
        raise SuntiltError(f"repeats the time {times[times.duplicated()][0]}; remove the repeat")
    slot = times.hour * 60 + times.minute
    monthly_rows = len(times) == len(set(zip(times.year, times.month, strict=True)))
    if monthly_rows:
        slot = slot * 0
    by_slot = frame.groupby([times.month, slot])
    enough = by_slot.count() >= (1 if monthly_rows else MIN_DAYS)
    means = by_slot.mean().where(enough).groupby(level=0)
    whole = means.mean().where(means.count() == slot.nunique())
    columns = []
    for name in whole:
        readings = [Reading(When(int(m)), float(v)) for m, v in whole[name].dropna().items()]
        columns.append(Column(_COLUMNS[name][0], "W/m2", readings))
    years = year_span(times.year.min(), times.year.max())
    years = "a typical year" if series.format in _TYPICAL else years
    return Records(
        series.format, columns, series.latitude, series.longitude, series.name, years=years
    )


def _shifted(frame: Any, hours: float) -> Any:
    import pandas

    return frame.set_axis(frame.index + pandas.Timedelta(hours=hours))


def _epw(text: str) -> tuple[Any, dict[str, Any]]:
    from pvlib import iotools

    frame, meta = iotools.read_epw(io.StringIO(text))
    if int(re.findall(r"DATA PERIODS, *\d+, *(\d+)", text)[0]) > 1:  # several rows an hour
        frame = frame.groupby(level=0, sort=False).mean(numeric_only=True)
    return _shifted(frame, 0.5), meta  # pvlib labels the hour by its start


def _tmy3(text: str) -> tuple[Any, dict[str, Any]]:
    from pvlib import iotools

    # pvlib splits the first line at every comma, even inside the station's quoted name.
    text = re.sub(r'"[^"\n]*"', lambda name: name[0].replace(",", " "), text, count=1)
    frame, meta = iotools.read_tmy3(io.StringIO(text), coerce_year=2001)
    if len(frame) < 8760:  # coerce_year moves the last row, whatever its date, to the next year
        frame = frame.iloc[:-1]
    return _shifted(frame, -0.5), meta  # labelled by the hour's end


def _nsrdb(text: str) -> tuple[Any, dict[str, Any]]:
    from pvlib import iotools

    # pvlib takes these for whole numbers, which India's time zone is not.
    names, values, rows = text.split("\n", 2)
    head = dict(zip(*csv.reader([names, values]), strict=False))
    odd_hours = float(head["Time Zone"]) % 1
    head |= {
        "Time Zone": str(math.floor(float(head["Time Zone"]))),
        "Local Time Zone": "0",
        "Elevation": "0",
    }
    mended = io.StringIO()
    csv.writer(mended, lineterminator="\n").writerows([head, head.values()])
    frame, meta = iotools.read_nsrdb_psm4(io.StringIO(mended.getvalue() + rows))
    return _shifted(frame, -odd_hours), meta


def _cams(text: str) -> tuple[Any, dict[str, Any]]:
    from pvlib import iotools

    frame, meta = iotools.read_cams(io.StringIO(text), label="left")
    half_step_h = {"1min": 1 / 120, "15min": 1 / 8, "1h": 1 / 2}.get(meta["time_step"], 0)
    return _shifted(frame, half_step_h), meta


def _pvgis(text: str) -> tuple[Any, dict[str, Any]]:
    from pvlib import iotools

    kind = "json" if text.startswith("{") else "csv"
    frame, meta = iotools.read_pvgis_tmy(io.BytesIO(text.encode()), pvgis_format=kind)
    place = meta["inputs"].get("location", meta["inputs"])
    offset_h = place.get("irradiance time offset") or place.get("irradiance_time_offset") or 0
    return _shifted(frame, offset_h), place


_READERS: dict[str, Callable[[str], tuple[Any, dict[str, Any]]]] = {
    "EPW": _epw,
    "TMY3": _tmy3,
    "NSRDB": _nsrdb,
    "CAMS": _cams,
    "PVGIS typical year CSV": _pvgis,
    "PVGIS typical year JSON": _pvgis,
}
