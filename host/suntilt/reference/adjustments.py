"""The best N dates on which to turn a panel, by dynamic programming round the year.

A schedule is a list of (first row, column) in a table of periods × tilts.
"""

from collections.abc import Callable

import numpy as np

from suntilt.reference.year import MONTH_STARTS, Array, monthly_mean, monthly_sum

Schedule = list[tuple[int, int]]


def most_energy(table: Array, count: int) -> Schedule:
    """The schedule that collects the most in a year. `table` is days × tilts."""
    return _best_cycle(table, count, np.add)[1]


def best_worst_month(table: Array, count: int) -> Schedule:
    """The schedule whose poorest month is best and, among those, whose year is best.

    It changes on the first of a month. Months with no sun at any tilt are left out.
    """
    per_day = monthly_mean(table)
    per_day[per_day.max(axis=1) <= 0] = np.inf
    floor = _best_cycle(per_day, count, np.minimum)[0]
    allowed = np.where(per_day >= floor, monthly_sum(table), -np.inf)
    months = _best_cycle(allowed, count, np.add)[1]
    return [(int(MONTH_STARTS[month]), column) for month, column in months]


def _best_cycle(table: Array, count: int, join: np.ufunc) -> tuple[float, Schedule]:
    """Cut the ring of rows into `count` runs, each at its best column, for the best result."""
    size = len(table)
    # worth[i, j] is the run from row i up to row j, over two laps of the ring.
    worth = np.full((2 * size, 2 * size), -np.inf)
    columns = np.zeros((size, size), dtype=int)
    for start in range(size):
        runs = join.accumulate(np.roll(table, -start, axis=0))
        columns[start], best = runs.argmax(axis=1), runs.max(axis=1)
        worth[start, start + 1 : start + size + 1] = best
        worth[start + size, start + size + 1 :] = best[: size - start - 1]
    # The year's earliest cut leaves room for the others after it.
    firsts = range(1 if count == 1 else size - count + 1)
    laps = [_best_lap(worth[i : i + size + 1, i : i + size + 1], count, join) for i in firsts]
    first = max(firsts, key=lambda i: laps[i][0])
    value, cuts = laps[first]
    rows = [(first + cut) % size for cut in cuts]
    lengths = np.diff([*cuts, size])
    return value, sorted(
        (row, int(columns[row, n - 1])) for row, n in zip(rows, lengths, strict=True)
    )


def _best_lap(
    worth: Array, count: int, join: Callable[[Array, Array], Array]
) -> tuple[float, list[int]]:
    best = [worth[0]]
    for _ in range(count - 1):
        best.append(join(best[-1][:, None], worth).max(axis=0))
    cuts = [len(worth) - 1]
    for earlier in reversed(best[:-1]):
        cuts.append(int(join(earlier, worth[:, cuts[-1]]).argmax()))
    return float(best[-1][-1]), [0, *reversed(cuts[1:])]
