"""Text or a workbook as rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from suntilt.errors import SuntiltError
from suntilt.text import MAX_BYTES

_MAX_COLUMNS = 200


class OpenQuote(SuntiltError):
    pass


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


Grid = Callable[[], Iterator[Row]]  # each call starts again at the top


def text_grids(text: str) -> list[Grid]:
    """The text cut by each delimiter that it might use. Commas come late: they may be decimal."""
    delimited = [partial(_delimited, text, mark) for mark in "\t;|," if mark in text]
    return [*delimited, partial(_spaced, text)]


def _lines(text: str) -> Iterator[str]:
    """A piece at a time, since StringIO takes four bytes for each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 100_000) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def _spaced(text: str) -> Iterator[Row]:
    # A unit in brackets stays with its heading.
    lines = (" ".join(line.removeprefix("#").split()) for line in _lines(text))
    return _nonempty(map(re.compile(r" (?![(\[])").split, lines))


def _nonempty(rows: Iterable[list[str]]) -> Iterator[Row]:
    return (row for line, cells in enumerate(rows, 1) if (row := _row(line, cells)).cells)


def _delimited(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if len(cells) == 1 and delimiter in cells[0]:  # a spreadsheet quoted the whole line
                cells = next(csv.reader([cells[0].replace("\n", " ")], delimiter=delimiter))
            if (row := _row(reader.line_num, cells)).cells:
                yield row
    except csv.Error:
        raise OpenQuote(f"line {reader.line_num}: a cell never ends; close its quote") from None


def _row(line: int, cells: list[str]) -> Row:
    cells = [*map(str.strip, cells[:_MAX_COLUMNS])]
    while cells and not cells[-1]:
        cells.pop()
    return tuple.__new__(Row, (line, cells))  # twice as quick as Row(), on millions of rows


def workbook_grids(data: bytes) -> list[Grid]:
    """Each sheet of an xlsx workbook."""
    import openpyxl

    try:
        if sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_BYTES:
            raise SuntiltError(f"unpacks to more than the limit of {MAX_BYTES // 10**6} MB")
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = []
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs record a wrong size
                rows = sheet.iter_rows(values_only=True)
                sheets.append([["" if v is None else str(v) for v in row] for row in rows])
    except SuntiltError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise
        raise SuntiltError(
            "is an archive, not an xlsx workbook; unpack it or save it as CSV"
        ) from None
    return [partial(_nonempty, sheet) for sheet in sheets]
