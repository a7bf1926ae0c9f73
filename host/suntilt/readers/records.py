"""What every reader produces, before units and years are settled."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


@dataclass(frozen=True)
class ReadOptions:
    """What the user adds to a file. Each overrides what the file says."""

    latitude: float | None = None
    longitude: float | None = None
    units: str | None = None
    sunshine_model: str = "linear"
    coefficients: tuple[float, ...] | None = None
    altitude_m: float = 0.0
    columns: Mapping[str, str] = field(default_factory=dict)  # role: heading


class When(NamedTuple):
    month: int
    year: int | None = None
    day: int | None = None


class Reading(NamedTuple):
    when: When
    value: float | None  # None is a gap or a fill value
    line: int | None = None
    cell: tuple[float, float | None] | None = None  # latitude and longitude, in a regional file


@dataclass
class Column:
    label: str
    units: str = ""  # text that may name them
    readings: list[Reading] = field(default_factory=list)


@dataclass
class Records:
    format: str
    columns: list[Column]
    latitude: float | None = None
    longitude: float | None = None
    name: str = ""
    title: str = ""  # the text above the table
    years: str = ""  # where the readings do not carry them
    skipped: str = ""  # a row that was passed over, in case a month turns out to be missing


def at_line(line: int | None) -> str:
    return "" if line is None else f"line {line}: "
