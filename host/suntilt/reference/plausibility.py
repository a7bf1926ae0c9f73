"""Whether insolation figures can be true, and the likeliest mistake if they cannot."""

import calendar

import numpy as np

from suntilt.errors import SuntiltError
from suntilt.reference.climate import Monthly
from suntilt.reference.geometry import monthly_extraterrestrial
from suntilt.text import format_position

_TWILIGHT_KWH = 0.3  # a day: scattered light, and the model's error near the poles
_DULLEST_YEAR = 0.12  # clearness. The cloudiest places on Earth have about twice this.


def is_possible(ghi: Monthly, latitude: float) -> bool:
    top = monthly_extraterrestrial(latitude)
    below_top = (np.array(ghi) <= top + _TWILIGHT_KWH).all()
    return bool(below_top and sum(ghi) >= _DULLEST_YEAR * top.sum())


def check_possible(ghi: Monthly, latitude: float, units_remedy: str) -> None:
    if is_possible(ghi, latitude):
        return
    top = monthly_extraterrestrial(latitude)
    month = int(np.argmax(ghi - top))
    if ghi[month] <= top[month] + _TWILIGHT_KWH:
        cause = f"the year's insolation is only {sum(ghi) / top.sum():.1%} of the extraterrestrial"
        units_remedy += ", or remove any thousands separators"
    else:
        cause = (
            f"ghi for {calendar.month_name[month + 1]} is {ghi[month]:.4g} kWh/m²/day, above the "
            f"extraterrestrial {top[month]:.2f} at {format_position(latitude)}"
        )
    if is_possible(ghi, -latitude):
        remedy = f"the latitude probably has the wrong sign: try {-latitude:g}"
    elif 2 < sorted(ghi)[6] < 8:  # a usual size in the right units
        remedy = "check the latitude, that month's value and the units"
    else:
        remedy = f"the units are probably wrong: {units_remedy}"
    raise SuntiltError(f"{cause}; {remedy}")


def hemisphere_doubt(ghi: Monthly, latitude: float) -> str:
    """A warning for figures that are possible here, but follow the other hemisphere's seasons."""
    if not 10 < abs(latitude) < 60:
        return ""
    here, there = (np.array(ghi) / monthly_extraterrestrial(lat) for lat in (latitude, -latitude))
    if here.std() / here.mean() < 2 * there.std() / there.mean():
        return ""
    return f"these figures fit latitude {-latitude:g} better than {latitude:g}; check its sign"
