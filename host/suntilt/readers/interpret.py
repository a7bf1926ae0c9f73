"""From a file's records to a climate: the place, the columns, their units, and the checks."""

import calendar
import re
from dataclasses import replace

from suntilt.errors import SuntiltError
from suntilt.readers.labels import GLOBAL_KINDS, quantity_of
from suntilt.readers.means import MissingMonths, monthly_means, years_of
from suntilt.readers.place import latitude_of, pick_cell
from suntilt.readers.records import Column, ReadOptions, Records, at_line
from suntilt.readers.replies import TILTED
from suntilt.readers.units import (
    COMMON,
    STANDARD,
    Unit,
    as_option,
    find_period,
    find_unit,
    parse_unit,
)
from suntilt.reference import estimate
from suntilt.reference.climate import Climate, Monthly
from suntilt.reference.plausibility import check_possible, is_possible
from suntilt.text import fold


def to_climate(records: Records, options: ReadOptions) -> Climate:
    try:
        return _to_climate(pick_cell(records, options), options)
    except MissingMonths as error:
        raise SuntiltError(f"{records.skipped}, so {error}" if records.skipped else error) from None


def _to_climate(records: Records, options: ReadOptions) -> Climate:
    main = _global_column(records) or find(records, "sunshine") or find(records, "tmax")
    if main is None:
        raise _nothing_usable(records)
    monthly_means(main)  # missing months matter more than a missing latitude
    latitude, dhi = latitude_of(records, options), None
    if quantity_of(main.label) in GLOBAL_KINDS:
        unit, how = _unit(main, records, options, latitude)
        ghi = _insolation(main, unit)
        if not is_possible(ghi, latitude):
            check_possible(ghi, latitude, _units_remedy(main, unit, latitude))
        dhi = _diffuse(records, main, unit, ghi, options)
    else:
        ghi, how = _estimate(records, options, latitude)
    years = years_of(main) or records.years
    return Climate(
        latitude,
        _rounded(ghi),
        dhi and _rounded(dhi),
        records.longitude if options.longitude is None else options.longitude,
        records.name,
        ", ".join(part for part in (records.format, years, how) if part),
        _optional(records, "temperature"),
        _optional(records, "humidity"),
    )


def find(records: Records, quantity: str) -> Column | None:
    """The one column of this quantity that has any values."""
    columns = [
        column
        for column in records.columns
        if quantity_of(column.label) == quantity
        and any(r.value is not None for r in column.readings)
    ]
    if len(columns) > 1 and quantity not in ("temperature", "humidity"):
        labels = " and ".join(repr(column.label) for column in columns[:2])
        raise SuntiltError(f"has {labels}, which may be the same quantity; remove one")
    return columns[0] if columns else None


def sunshine_hours(column: Column) -> Monthly:
    """Hours a day. No day has more than 24, so larger figures are monthly sums."""
    if "%" in column.label:
        raise SuntiltError(f"gives {column.label!r} as a percentage; give hours")
    _check_not_negative(column)
    totals = find_period(column.label) == "month" or max(monthly_means(column)) > 24
    return monthly_means(column, totals)


def _global_column(records: Records) -> Column | None:
    for kind in GLOBAL_KINDS:
        if column := find(records, kind):
            tilted_title = re.search(
                r"\btilted|array tilt|plane.of.array|inclined", fold(records.title)
            )
            unsure = kind in ("ghi-vague", "ghi-bare") and _has(records, "tilted")
            if unsure or (
                tilted_title and kind != "ghi" and "horizontal" not in fold(records.title)
            ):
                raise SuntiltError(f"{TILTED}, or head a horizontal column ghi")
            return column
    return None


def _has(records: Records, quantity: str) -> bool:
    return any(quantity_of(column.label) == quantity for column in records.columns)


def _nothing_usable(records: Records) -> SuntiltError:
    if _has(records, "tilted"):
        return SuntiltError(TILTED)
    labels = ", ".join(column.label for column in records.columns)[:100] or "no values"
    if any(_has(records, kind) for kind in GLOBAL_KINDS):
        cause = "has no values in its global insolation column"
    elif _has(records, "kd") or _has(records, "dhi"):
        cause = "holds the diffuse part but no global insolation"
    elif re.search(r"clrsky|clear.?sky", fold(labels)):
        cause = f"holds clear-sky values but no all-sky global insolation ({labels})"
    else:
        cause = f"holds no solar parameter that can be used ({labels})"
    return SuntiltError(f"{cause}; it needs global horizontal insolation, headed ghi")


def _unit(
    column: Column, records: Records, options: ReadOptions, latitude: float
) -> tuple[Unit, str]:
    """The column's unit, and how it came to be known."""
    if not options.units and re.search(r"(/ ?|per )(year|yr|a|annum)\b", fold(column.units)):
        raise SuntiltError(
            f"gives {column.label!r} by the year; give each month's or day's, or --units"
        )
    stated = find_unit(column.units) or find_unit(records.title)
    unit = parse_unit(options.units) if options.units else stated or STANDARD
    if unit.period is None:  # a day's and a month's differ thirtyfold, so physics can tell
        monthly = unit._replace(period="month")
        unit = (
            monthly
            if is_possible(_insolation(column, monthly), latitude)
            else unit._replace(period="day")
        )
    return unit, f"in {unit}" if stated or options.units else f"units not stated, taken as {unit}"


def _units_remedy(column: Column, unit: Unit, latitude: float) -> str:
    fitting = [as_option(u) for u in COMMON if is_possible(_insolation(column, u), latitude)]
    hint = f" ({' or '.join(fitting)} would be possible)" if fitting else ""
    whole_day = ", as means over all 24 hours" * (unit.energy == "W/m²")
    return f"they were read as {unit}{whole_day}, so give the right ones with --units{hint}"


def _insolation(column: Column, unit: Unit) -> Monthly:
    _check_not_negative(column)
    return tuple(value * unit.kwh for value in monthly_means(column, unit.period == "month"))


def _check_not_negative(column: Column) -> None:
    for reading in column.readings:
        if reading.value is not None and reading.value < 0:
            raise SuntiltError(
                f"{at_line(reading.line)}{column.label} is {reading.value:g}; it must be 0 or more"
            )


def _diffuse(
    records: Records, main: Column, unit: Unit, ghi: Monthly, options: ReadOptions
) -> Monthly | None:
    if column := find(records, "dhi"):
        own = (None if options.units else find_unit(column.units)) or unit
        dhi = _insolation(column, own._replace(period=own.period or unit.period))
    elif column := find(records, "kd"):
        totals = {reading.when: reading.value for reading in main.readings}
        scale = 0.01 if "%" in column.label else 1
        readings = [
            r._replace(value=r.value * scale * total)
            for r in column.readings
            if r.value is not None and (total := totals.get(r.when)) is not None
        ]
        dhi = _insolation(replace(column, readings=readings), unit)
    else:
        return None
    for month, (diffuse, total) in enumerate(zip(dhi, ghi, strict=True), 1):
        if diffuse > total * 1.01 + 0.005:  # beyond rounding
            line = next(r.line for r in column.readings if r.when.month == month)
            raise SuntiltError(
                f"{at_line(line)}diffuse (dhi) for {calendar.month_name[month]} is {diffuse:.4g} "
                f"kWh/m²/day; it must be no more than the global (ghi), {total:.4g}"
            )
    return tuple(map(min, dhi, ghi))


def _estimate(records: Records, options: ReadOptions, latitude: float) -> tuple[Monthly, str]:
    if sunshine := find(records, "sunshine"):
        model, coefficients = options.sunshine_model, options.coefficients
        ghi = estimate.from_sunshine(latitude, sunshine_hours(sunshine), model, coefficients)
        return tuple(ghi), f"global estimated from sunshine hours ({model} Ångström-Prescott)"
    highs, lows = find(records, "tmax"), find(records, "tmin")
    if highs is None or lows is None:
        raise _nothing_usable(records)
    ghi = estimate.from_temperatures(latitude, _celsius(highs), _celsius(lows), options.altitude_m)
    return tuple(ghi), f"global estimated from temperatures (Chandel, at {options.altitude_m:g} m)"


def _celsius(column: Column) -> Monthly:
    values = monthly_means(column)
    fahrenheit = re.search(r"\bf\b|degf|fahrenheit", fold(column.label).replace("_", " "))
    return tuple((value - 32) / 1.8 for value in values) if fahrenheit else values


def _optional(records: Records, quantity: str) -> Monthly | None:
    """Temperature and humidity are only drawn, so a gap in them refuses nothing."""
    column = find(records, quantity)
    try:
        return _rounded(_celsius(column)) if column else None
    except SuntiltError:
        return None


def _rounded(values: Monthly) -> Monthly:
    return tuple(round(float(value), 6) for value in values)
