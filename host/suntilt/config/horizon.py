"""Horizon files: heights alone, bearings with heights, or PVGIS's download."""

import csv
import json
import re
import statistics
from pathlib import Path

import numpy as np

from suntilt.angles import parse_degrees
from suntilt.config.compass import parse_point
from suntilt.errors import SuntiltError, naming
from suntilt.text import decode, fold, printable, read_bytes
from tiltfw.settings.site import MAX_HEIGHTS

_BEARING = re.compile(r"a$|az|.*(azimut|bearing|direction|compass)")
_HEIGHT = re.compile(r"h$|h.?hor|el$|alt|.*(height|elev|horizon)")
# What stands where a value is missing or mistyped. Taken for a title, it would shift the rest.
_GAP = re.compile(r"(?i)n/?a|nan|-?inf\w*|null|none|[-?]|#.*|[a-z~<>.]+ ?\d\d?([.,]\d+)?|")
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A).*")  # but not a spreadsheet's error
_FORMS = "give heights in degrees clockwise from north, or a bearing and a height on each line"
_LOWEST_DEG = -10  # from a summit the skyline dips, which hides nothing

Rows = list[list[float]]


def read_horizon(path: Path) -> list[float]:
    """The `horizon` setting: heights in degrees, evenly spaced clockwise from north."""
    with naming(path):
        data = read_bytes(path)
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise SuntiltError("is a workbook; save the horizon as CSV")
        text = decode(data).strip()
        bearings, heights = _from_json(text) if text.startswith("{") else _from_text(text)
        for height in heights:
            if not _LOWEST_DEG <= height <= 90:
                raise SuntiltError(f"has a height of {height:g}; it must be from 0 to 90 degrees")
        return _evenly_spaced(bearings, [max(height, 0) for height in heights])


def _from_json(text: str) -> tuple[list[float], list[float]]:
    try:
        profile = json.loads(text)["outputs"]["horizon_profile"]
        bearings, heights = zip(*((float(p["A"]), float(p["H_hor"])) for p in profile), strict=True)
    except (ValueError, LookupError, TypeError, RecursionError):
        raise SuntiltError(f"is not PVGIS's horizon; download that again, or {_FORMS}") from None
    return [bearing + 180 for bearing in bearings], list(heights)


def _from_text(text: str) -> tuple[list[float] | None, list[float]]:
    headings, rows = _table(text.strip("[]"))
    if not rows:
        raise SuntiltError(f"holds no horizon; {_FORMS}")
    if len(rows) == 2 and len(rows[0]) > 2 and max(rows[0]) > 90 and not headings:
        rows = [list(pair) for pair in zip(*rows, strict=True)]  # it runs across
    columns = [list(column) for column in zip(*rows, strict=True)]
    if len(columns) == 1:
        return None, columns[0]
    if len(rows) == 1 and not headings:
        return None, rows[0]
    bearing = next((i for i, name in enumerate(headings) if _BEARING.match(name)), None)
    height = next((i for i, n in enumerate(headings) if i != bearing and _HEIGHT.match(n)), None)
    # PVGIS counts from the south. Its "basic" form has six columns and no headings.
    is_basic = not headings and len(columns) == 6 and columns[0][0] == -180
    is_pvgis = any(re.match(r"h.?hor", name) for name in headings)
    from_south = is_basic or (is_pvgis and min(columns[bearing or 0]) < 0)
    if bearing is None or height is None:
        if len(columns) > 2 and not is_basic:
            raise SuntiltError(f"has {len(columns)} columns; head two of them bearing and height")
        bearing = (1 if height == 0 else 0) if bearing is None else bearing
        height = 1 - bearing
    return [value + 180 * from_south for value in columns[bearing]], columns[height]


def _table(text: str) -> tuple[list[str], Rows]:
    """The headings, if there are any, and the numbers. Titles and footnotes are left out."""
    lines = [_COMMENT.sub("", line).strip() for line in text.split("\n")]
    split = [
        (n, _cells(line)) for n, line in enumerate(lines, 1) if line.strip(',;"\t ') or line == '""'
    ]
    numeric = [i for i, (_, cells) in enumerate(split) if _is_data(cells)]
    if not numeric:
        return [], []
    body = split[numeric[0] : numeric[-1] + 1]
    headings = [fold(cell) for cell in split[numeric[0] - 1][1]] if numeric[0] else []
    is_named = len(headings) > 1 and any(_BEARING.match(name) for name in headings)
    if not is_named and _has_decimal_commas([lines[number - 1] for number, _ in body]):
        body = [(number, [lines[number - 1]]) for number, _ in body]
    rows: Rows = []
    width = statistics.mode(len(_without_notes(cells)) for _, cells in reversed(body))
    for number, all_cells in body:
        cells = _without_notes(all_cells)
        values = [parse_degrees(cell) for cell in cells]
        if len(cells) > 1 and values[0] is None:
            values[0] = parse_point(cells[0])
        if None in values or len(values) != width:
            raise SuntiltError(f"line {number} is {printable(lines[number - 1], 40)!r}; {_FORMS}")
        rows.append([value or 0.0 for value in values])
    return headings[:width] if len(headings) >= width else [], rows


def _cells(line: str) -> list[str]:
    if ";" in line or "\t" in line:
        cells = re.split(r";|\t+", line)
    elif (
        '"' in line
        or re.search(r",\s|,$", line)
        or ("," in line and not re.search(r"\d\s+-?\d", line))
    ):
        cells = next(csv.reader([line[:100_000]], skipinitialspace=True))
    else:
        cells = re.split(r"\s+(?![°(\[]|deg)", line)
    cells = [cell.strip(' "\xa0') for cell in cells]
    return [cell for cell in cells if cell] or [""]


def _without_notes(cells: list[str]) -> list[str]:
    """After a bearing and a height, words may say what stands there."""
    words = (i for i, cell in enumerate(cells) if i >= 2 and not _is_data([cell]))
    return cells[: next(words, None)]


def _is_data(cells: list[str]) -> bool:
    """Also a mistyped number, which must be refused and not dropped: the rest would shift."""
    if len(cells) > 1 and parse_point(cells[0]) is not None:
        return bool(re.match(r"[-−+.]?\d", cells[1]))
    return bool(re.match(r"[-−+.]?\d", cells[0]) or _GAP.fullmatch(" ".join(cells)))


def _has_decimal_commas(lines: list[str]) -> bool:
    """Whether 12,5 is one height. Bearings would go past 90, or at the least keep rising."""
    if not all(re.fullmatch(r"\d+(,\d+)?°?", line) for line in lines):
        return False
    firsts = [int(re.split(r"\D", line)[0]) for line in lines]
    if max(firsts) > 90:
        return False
    if len(lines) > 1 and all("," in line for line in lines) and min(np.diff(firsts)) > 0:
        raise SuntiltError(
            f"{lines[-1]!r} may be one height, or a bearing and a height; "
            "use decimal points, or head the columns bearing,height"
        )
    return True


def _evenly_spaced(bearings: list[float] | None, heights: list[float]) -> list[float]:
    at = np.arange(len(heights)) * 360 / len(heights) if bearings is None else np.array(bearings)
    if not ((at >= 0) & (at <= 360)).all():
        raise SuntiltError(
            f"has a bearing of {at.min() if at.min() < 0 else at.max():g}; it must be from 0 to "
            "360, clockwise from north (add 180 to bearings that count from the south)"
        )
    order = np.argsort(at, kind="stable")  # two heights at one bearing are a wall's edge
    at, values = at[order], np.array(heights)[order]
    if len(at) > 1 and at[-1] - at[0] == 360 and values[0] == values[-1]:
        at, values = at[:-1], values[:-1]
    if len(at) > MAX_HEIGHTS or not np.allclose(at, np.arange(len(at)) * 360 / len(at), atol=0.1):
        # Each height is the mean of its sector, so that a narrow tree is neither lost nor widened.
        within = (np.arange(MAX_HEIGHTS * 50) - 24.5) * 360 / (MAX_HEIGHTS * 50)
        laps = np.concatenate([at - 360, at, at + 360])
        values = np.interp(within, laps, np.tile(values, 3)).reshape(MAX_HEIGHTS, -1).mean(axis=1)
    return [int(x) if x.is_integer() else x for x in values.round(1).tolist()]
