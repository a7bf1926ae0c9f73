"""Tables with months down or across: typed ones, and the CSV of NASA POWER and PVGIS."""

import datetime
import itertools
from collections.abc import Iterable, Iterator

from suntilt.errors import SuntiltError
from suntilt.readers.grid import Row
from suntilt.readers.labels import key_of, quantity_of
from suntilt.readers.months import is_summary, parse_months
from suntilt.readers.preamble import describe
from suntilt.readers.records import Column, Reading, Records, When
from suntilt.readers.units import find_unit
from suntilt.text import fold, parse_latitude, parse_longitude, parse_number

_HEADER_WITHIN = 200  # rows
_GAPS = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "?"}
FILL_BELOW = -98  # -99, -999 and -9999 stand for "no value"


def read_table(grids: Iterable[Iterator[Row]]) -> Records:
    """The table in the first grid that has one."""
    for grid in grids:
        top = list(itertools.islice(grid, _HEADER_WITHIN))
        for index, header in enumerate(top):
            if len(header.cells) < 2:
                continue
            below = top[index + 1 : index + 4]
            if not (_months_across(header) or _keys_down(header, below)):
                continue
            header, *rows = _without_padding([*top[index:], *grid])
            if months := _months_across(header):
                records = _across(header, months, rows)
            else:
                records = _down(header, _keys_down(header, rows[:3]), rows)
            describe(records, [" ".join(row.cells) for row in top[:index]])
            return records
    raise SuntiltError(
        "holds no table of months in a known format; the simplest is a CSV headed month,ghi,dhi"
    )


def _without_padding(rows: list[Row]) -> list[Row]:
    """Tabs that line a table up by eye make empty cells. If no value is missing, drop them."""
    if not rows[0].cells[0] or not any("" in row.cells for row in rows):
        return rows
    packed = [Row(row.line, [cell for cell in row.cells if cell]) for row in rows]
    if any(len(row.cells) not in (1, len(packed[0].cells)) for row in packed):
        return rows
    return [new if len(new.cells) > 1 else old for old, new in zip(rows, packed, strict=True)]


def _keys(header: Row) -> dict[str, int]:
    """The first column for each part of a date or place."""
    keyed = reversed([(key_of(cell), index) for index, cell in enumerate(header.cells)])
    return {key: index for key, index in keyed if key}


def _months_across(header: Row) -> dict[int, When]:
    if len(header.cells) < 6:
        return {}
    months = {i: when for i, when in enumerate(parse_months(header.cells)) if when}
    if len({when.month for when in months.values()}) < 6 or len(months) < len(header.cells) / 2:
        return {}
    return months


def _keys_down(header: Row, below: list[Row]) -> dict[str, int]:
    """The header's keys if it heads a table with months down, else nothing."""
    keys = _keys(header)
    if "month" not in keys and "doy" not in keys:
        # The months' own column may have any heading, or none.
        named = any(cell and quantity_of(cell) for cell in header.cells[1:])
        if not (named and len(below) > 1 and all(parse_months([row.cell(0) for row in below[:2]]))):
            return {}
        keys["month"] = 0
    column = keys.get("doy", keys.get("month", 0))
    figures = any(parse_number(cell) is not None for cell in header.cells)
    cells = [row.cell(column) for row in below]
    dated = any(cell[:1].isdigit() or parse_months([cell])[0] for cell in cells)
    return keys if dated and not figures else {}


def _across(header: Row, months: dict[int, When], rows: list[Row]) -> Records:
    keys = {key: i for key, i in _keys(header).items() if i < min(months) and key != "month"}
    label_columns = [i for i in range(min(months)) if i not in keys.values()]
    corner = " ".join(header.cell(i) for i in label_columns)
    columns: dict[str, Column] = {}
    for row in rows:
        if not any(parse_number(row.cell(i)) is not None for i in months):
            continue  # a note, or a heading
        label = " ".join(row.cell(i) for i in label_columns).strip()
        if not quantity_of(label) and quantity_of(corner) and corner.strip():
            label = f"{corner} {label}"
        column = columns.setdefault(label, Column(label, label if find_unit(label) else corner))
        if quantity_of(label) in (None, "other") or is_summary(row.cell(keys.get("year", 999))):
            continue
        _check_width(row, header)
        year, cell = _whole(row, keys, "year"), _cell(row, keys)
        for index, when in months.items():
            value = _value(row, index, label)
            column.readings.append(
                Reading(when._replace(year=year or when.year), value, row.line, cell)
            )
    return Records("table", list(columns.values()))


def _down(header: Row, keys: dict[str, int], rows: list[Row]) -> Records:
    if "hour" in keys:
        raise SuntiltError("holds hourly rows in no known format; use daily or monthly values")
    labels = {i: cell for i, cell in enumerate(header.cells) if cell and i not in keys.values()}
    if all(parse_number(cell) is None for cell in rows[0].cells):  # units on a row of their own
        labels = {i: f"{label} {rows[0].cell(i)}".strip() for i, label in labels.items()}
    columns = {i: Column(label, label) for i, label in labels.items()}
    wanted = [i for i, label in labels.items() if quantity_of(label) not in (None, "other")]
    records = Records("table", list(columns.values()))
    date_column = keys.get("doy", keys.get("month", 0))
    texts = [row.cell(date_column) for row in rows]
    whens = [_by_day_of_year(row, keys) for row in rows] if "doy" in keys else parse_months(texts)
    last_line = max((row.line for row, when in zip(rows, whens, strict=True) if when), default=0)
    for row, text, when in zip(rows, texts, whens, strict=True):
        if when is None:
            figures = any(parse_number(row.cell(i)) is not None for i in wanted)
            if figures and not is_summary(" ".join(row.cells)):
                records.skipped = f"line {row.line}: {text[:30]!r} is not a month or a date"
                if row.line < last_line or not last_line:
                    raise SuntiltError(f"{records.skipped}; correct it or remove the row")
            continue
        _check_width(row, header)
        year, day = _whole(row, keys, "year"), _whole(row, keys, "day")
        when, cell = When(when.month, year or when.year, day or when.day), _cell(row, keys)
        for i in wanted:
            columns[i].readings.append(Reading(when, _value(row, i, labels[i]), row.line, cell))
    return records


def _by_day_of_year(row: Row, keys: dict[str, int]) -> When | None:
    number = parse_number(row.cell(keys["doy"]))
    if number is None or not 1 <= number <= 366:
        return None
    year = _whole(row, keys, "year")
    date = datetime.date(year or 2001, 1, 1) + datetime.timedelta(number - 1)
    return When(date.month, year, date.day)


def _check_width(row: Row, header: Row) -> None:
    """An unquoted decimal comma or a stray tab shifts every later cell, so it must never pass."""
    first = next(index for index, heading in enumerate(header.cells) if heading)
    unheaded = (cell for i, cell in enumerate(row.cells) if i > first and not header.cell(i))
    if any(parse_number(cell) is not None for cell in unheaded if cell):
        raise SuntiltError(
            f"line {row.line}: a figure stands under no heading; "
            "head every column, and use semicolons with decimal commas"
        )


def _whole(row: Row, keys: dict[str, int], key: str) -> int | None:
    text = row.cell(keys[key]) if key in keys else ""
    number = parse_number(text) if text else None
    if text and (number is None or not 1 <= number <= 9999):
        raise SuntiltError(f"line {row.line}: {key} is {text[:30]!r}; it must be a whole number")
    return None if number is None else int(number)


def _cell(row: Row, keys: dict[str, int]) -> tuple[float, float | None] | None:
    latitude, longitude = (
        row.cell(keys[k]) if k in keys else "" for k in ("latitude", "longitude")
    )
    if not latitude:
        return None
    return parse_latitude(latitude), parse_longitude(longitude) if longitude else None


def _value(row: Row, index: int, label: str) -> float | None:
    text = row.cell(index)
    value = parse_number(text.removesuffix("%").strip())
    if value is None and fold(text) not in _GAPS:
        raise SuntiltError(f"line {row.line}: {label} is {text[:30]!r}; it must be a number")
    return None if value is None or value < FILL_BELOW else value
