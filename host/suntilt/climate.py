"""What is known of a place's sunlight, and of the mount that stands in it."""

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


@dataclass(frozen=True)
class Mount:
    """Degrees. Tilt is positive toward the equator; azimuth is the turn from it to the west."""

    min_tilt: float = 0.0
    max_tilt: float = 90.0
    azimuth: float = 0.0
    albedo: float | None = None  # None is the method's own: 0.2, or Manjunath's 0.3
