"""The 365-day year of the models."""

import datetime

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTH_STARTS = np.cumsum(MONTH_DAYS) - MONTH_DAYS  # counted from 0
MONTH_OF_DAY = np.repeat(np.arange(12), MONTH_DAYS)
EVERY_DAY = np.arange(1.0, 366.0)
# Klein (1977): the days whose extraterrestrial insolation is nearest the month's mean.
MEAN_DAYS = np.array([17.0, 47, 75, 105, 135, 162, 198, 228, 258, 288, 318, 344])

# For each day of the year, the day whose sun stands for it.
DAYS: dict[str, Array] = {
    "all": EVERY_DAY,
    "mean": MEAN_DAYS[MONTH_OF_DAY],
    "15th": (MONTH_STARTS + 15.0)[MONTH_OF_DAY],
}


def monthly_sum(daily: Array) -> Array:
    """From 365 rows to twelve."""
    return np.add.reduceat(daily, MONTH_STARTS)


def monthly_mean(daily: Array) -> Array:
    return (monthly_sum(daily).T / MONTH_DAYS).T


def day_index(month: int, day: int) -> int:
    """0 to 364. 29 February counts as the 28th."""
    return int(MONTH_STARTS[month - 1] + min(day, MONTH_DAYS[month - 1]) - 1)


def month_day(index: int) -> str:
    return f"{datetime.date(2001, 1, 1) + datetime.timedelta(index):%m-%d}"
