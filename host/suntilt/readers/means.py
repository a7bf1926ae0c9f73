"""From a column of readings to twelve monthly means."""

import calendar
from collections import defaultdict
from statistics import fmean

from suntilt.errors import SuntiltError
from suntilt.readers.records import Column, Reading, When, at_line
from suntilt.reference.climate import MONTH_NAMES, Monthly

MIN_DAYS = 14  # of a month, for daily values to stand for it


class MissingMonths(SuntiltError):
    pass


def monthly_means(column: Column, totals: bool = False) -> Monthly:
    """Means over the years. `totals` says that each value is a month's sum, not a day's."""
    # Dates such as the 1st or the 15th label months; only many in one month are days.
    months_of_years = {reading.when[:2] for reading in column.readings}
    daily = len({reading.when for reading in column.readings}) > 3 * len(months_of_years)
    seen: dict[When, Reading] = {}
    values: dict[int, list[float]] = defaultdict(list)
    for reading in column.readings:
        when = reading.when if daily else reading.when._replace(day=None)
        if when in seen:
            raise _repeated(column, seen[when], reading, when)
        seen[when] = reading
        if reading.value is not None:
            days = calendar.monthrange(when.year or 2001, when.month)[1]
            values[when.month].append(reading.value / days if totals else reading.value)
    covered = [m for m in range(1, 13) if len(values[m]) >= (MIN_DAYS if daily else 1)]
    if len(covered) < 12:
        raise MissingMonths(_missing(column, covered))
    return tuple(fmean(values[month]) for month in range(1, 13))


def years_of(column: Column) -> str:
    years = {r.when.year for r in column.readings if r.when.year and r.value is not None}
    return year_span(min(years), max(years)) if years else ""


def year_span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def _repeated(column: Column, first: Reading, again: Reading, when: When) -> SuntiltError:
    date = " ".join(
        str(part) for part in (when.day, MONTH_NAMES[when.month - 1], when.year) if part
    )
    earlier = f" (first on line {first.line})" if first.line != again.line else ""
    return SuntiltError(
        f"{at_line(again.line)}the month {date} is repeated in {column.label}{earlier}; "
        "give each month once"
    )


def _missing(column: Column, covered: list[int]) -> str:
    missing = [calendar.month_name[m] for m in range(1, 13) if m not in covered]
    if len(missing) > 6:
        found = ", ".join(calendar.month_name[m] for m in covered) or "none"
        detail = f"{found}); the rest are missing"
    else:
        detail = f"{', '.join(missing)} missing)"
    gaps = (r.line for r in column.readings if r.value is None and r.when.month not in covered)
    return (
        f"{at_line(next(gaps, None))}{column.label or 'the table'} covers only {len(covered)} of "
        f"12 months ({detail}; all twelve are needed"
    )
