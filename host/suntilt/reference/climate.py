"""What is known of a place's sunlight."""

from dataclasses import dataclass

Monthly = tuple[float, ...]
"""Twelve values, January first."""

MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Climate:
    """A position, with monthly means of horizontal insolation in kWh/m²/day.

    Without `dhi` the diffuse part is estimated. Without `ghi` a clearness of 0.5 is assumed.
    """

    latitude: float
    ghi: Monthly | None = None
    dhi: Monthly | None = None
    longitude: float | None = None
    name: str = ""
    source: str = ""  # where the figures come from, in one line
    temperature_c: Monthly | None = None
    humidity_percent: Monthly | None = None
    includes_horizon: bool = False  # the figures already lack what the hills hide
    years: str = ""  # that the figures cover, such as 2005-2023
    ghi_estimated: bool = False  # from sunshine hours or temperatures
