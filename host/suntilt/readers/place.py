"""Which place a file's figures are for."""

import math
from dataclasses import replace

from suntilt.errors import SuntiltError
from suntilt.readers.records import ReadOptions, Records
from suntilt.text import format_position

_FAR_DEG = 5  # between the file's latitude and the user's
_CELL_DEG = 1.5  # beyond the nearest cell of a regional file


def pick_cell(records: Records, options: ReadOptions) -> Records:
    cells = {r.cell for column in records.columns for r in column.readings if r.cell}
    if len(cells) < 2:
        latitude, longitude = cells.pop() if cells else (records.latitude, records.longitude)
        return replace(records, latitude=latitude, longitude=longitude)
    if options.latitude is None or options.longitude is None:
        raise SuntiltError(f"holds {len(cells)} grid cells; pick one with --lat and --lon")
    wanted = options.latitude, options.longitude

    def distance(cell: tuple[float, float | None]) -> float:
        return math.hypot(cell[0] - wanted[0], ((cell[1] or 0) - wanted[1] + 180) % 360 - 180)

    cell = min(sorted(cells, key=str), key=distance)
    if distance(cell) > _CELL_DEG:
        raise SuntiltError(
            f"has no cell near {format_position(*wanted)} (the nearest is "
            f"{format_position(*cell)}); check --lat and --lon"
        )
    columns = [
        replace(c, readings=[r for r in c.readings if r.cell == cell]) for c in records.columns
    ]
    return replace(
        records, columns=columns, format=f"{records.format}, cell {format_position(*cell)}"
    )


def latitude_of(records: Records, options: ReadOptions) -> float:
    given, stated = options.latitude, records.latitude
    if given is None:
        if stated is None or not -90 <= stated <= 90:
            raise SuntiltError("does not state its latitude; give it with --lat")
        return stated
    # The opposite sign is let through, since correcting a file's sign is what --lat is for.
    if stated is not None and abs(abs(given) - abs(stated)) > _FAR_DEG:
        raise SuntiltError(
            f"is for latitude {stated:g}, far from --lat {given:g}; drop --lat or use local data"
        )
    return given
