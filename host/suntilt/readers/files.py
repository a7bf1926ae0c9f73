"""Tells a file's kind from its content, and hands it to its reader."""

import re
from dataclasses import replace
from pathlib import Path

from suntilt.errors import SuntiltError, naming
from suntilt.readers.grid import text_grids, workbook_grids
from suntilt.readers.interpret import to_climate
from suntilt.readers.records import ReadOptions, Records
from suntilt.readers.replies import TILTED, read_json
from suntilt.readers.series import Series, read_series, series_format, to_records
from suntilt.readers.table import read_table
from suntilt.reference.climate import Climate
from suntilt.text import decode, printable, read_bytes


def read_climate(path: Path | str, options: ReadOptions | None = None) -> Climate:
    """Twelve monthly means from any file that docs/data.md lists. Raises SuntiltError."""
    with naming(path):
        climate = to_climate(read_records(read_bytes(Path(path))), options or ReadOptions())
    return replace(climate, name=climate.name or printable(Path(path).stem, 60))


def read_weather(path: Path) -> Series:
    """An hourly or finer weather file, row by row."""
    with naming(path):
        text = decode(read_bytes(path))
        kind = "PVGIS typical year JSON" if '"tmy_hourly"' in text else series_format(text)
        series = read_series(kind, text) if kind else None
        if series is None or series.frame.index.hour.nunique() < 24:
            raise SuntiltError("is not hourly weather; use an EPW, TMY3, NSRDB, CAMS or PVGIS year")
        if not {"ghi", "dhi", "dni"} <= set(series.frame):
            raise SuntiltError("lacks global, diffuse or direct irradiance; download all three")
        to_climate(to_records(series), ReadOptions())  # refuses gaps and impossible values
    return series


def read_records(data: bytes) -> Records:
    if data.startswith(b"PK\x03\x04"):
        return replace(read_table(workbook_grids(data)), format="xlsx table")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise SuntiltError("is an old or protected Excel file; save it as xlsx or CSV")
    text = decode(data)
    first = text.lstrip()[:1]
    if not first:
        raise SuntiltError("is empty; the simplest data file is a CSV headed month,ghi,dhi")
    if first == "{":
        return read_json(text)
    if first == "<":
        raise SuntiltError("is a web page, probably an error reply; download the data again")
    if kind := series_format(text):
        return to_records(read_series(kind, text))
    if re.search(r"(?m)^time,.*G[bd]?\(i\)", text[:5000]):
        raise SuntiltError(TILTED)
    return read_table(text_grids(text))
