"""The sun's place in its year, by the Astronomical Almanac's low-precision formulas."""

from math import atan2, cos, pi, radians, sin

from tiltfw.common.dates import DAY_S

_OBLIQUITY = radians(23.434)  # in 2040; it falls by 0.013 degrees in a century


def at_noon(day: int, longitude: float) -> tuple[float, float]:
    """The sine of the declination, and the seconds by which a sundial is ahead of mean time.

    `day` counts whole days from 1 January 2000. A Julian date would not fit a 32-bit float.
    """
    days = day - longitude / 360
    mean = radians((280.460 + 0.9856474 * days) % 360)
    anomaly = radians((357.528 + 0.9856003 * days) % 360)
    ecliptic = mean + radians(1.915 * sin(anomaly) + 0.020 * sin(2 * anomaly))
    ascension = atan2(cos(_OBLIQUITY) * sin(ecliptic), cos(ecliptic))
    ahead = (mean - ascension + pi) % (2 * pi) - pi
    return sin(_OBLIQUITY) * sin(ecliptic), ahead * DAY_S / (2 * pi)
