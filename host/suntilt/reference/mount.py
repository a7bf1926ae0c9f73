"""The mount that stands in a place's sunlight."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Mount:
    """Degrees. Tilt is positive toward the equator; azimuth is the turn from it to the west."""

    min_tilt: float = 0.0
    max_tilt: float = 90.0
    azimuth: float = 0.0
    albedo: float | None = None  # None is the method's own: 0.2, or Manjunath's 0.3
    horizon: tuple[float, ...] | None = None  # heights, evenly spaced clockwise from north

    @property
    def is_turned(self) -> bool:
        return self.azimuth != 0
