import itertools

import numpy as np
import pytest

from bench import accuracy
from suntilt.reference import METHODS, Climate, Mount, plan
from suntilt.reference.adjustments import _best_cycle
from suntilt.reference.year import MONTH_DAYS
from tests.support import GHI

KATHMANDU = Climate(27.7, GHI)


@pytest.mark.parametrize("count", [1, 2, 3, 5])
@pytest.mark.parametrize("join", [np.add, np.minimum])
def test_the_best_dates_match_trying_every_set(count, join):
    table = np.random.default_rng(count).random((9, 4))

    def worth(cuts, columns=None):
        runs = [np.arange(a, b) % 9 for a, b in itertools.pairwise([*cuts, cuts[0] + 9])]
        values = [join.reduce(table[run]) for run in runs]
        return join.reduce([v[columns[i]] if columns else v.max() for i, v in enumerate(values)])

    best = max(worth(cuts) for cuts in itertools.combinations(range(9), count))
    assert worth(*zip(*_best_cycle(table, count, join)[1], strict=True)) == pytest.approx(best)


def test_more_freedom_never_collects_less():
    totals, chosen = plan(KATHMANDU).kwh_per_m2, plan(KATHMANDU, adjustments=2).kwh_per_m2
    ladder = [
        totals["flat"],
        totals["yearly"],
        totals["seasonal"],
        chosen["seasonal"],
        totals["monthly"],
        totals["daily"],
    ]
    assert ladder == sorted(ladder)


def test_the_worst_month_objective_lifts_the_winter():
    plans = [plan(Climate(50), adjustments=1, objective=goal) for goal in ("energy", "worst-month")]
    worst = [min(p.monthly_kwh_per_m2["seasonal"] / MONTH_DAYS) for p in plans]
    assert worst[1] > 1.1 * worst[0]
    assert plans[1].yearly_tilt == plans[1].monthly_tilt[11]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("latitude", [-90, 0, 68])
def test_every_method_gives_a_plan_anywhere(method, latitude):
    result = plan(Climate(latitude), Mount(-20.25, 77.7), method, objective="worst-month")
    assert all(-20.25 <= tilt <= 77.7 for tilt in result.monthly_tilt)
    assert all(0 < kwh < 5000 for kwh in result.kwh_per_m2.values())


def test_on_real_weather_it_beats_every_paper_and_rule():
    sites = [accuracy.judge_site(path) for path in accuracy.SHIPPED_WITH_PVLIB]
    assert accuracy.misses(sites) == []
    sites[0].regret_percent["firmware"] = 0.4
    assert accuracy.misses(sites) != []
