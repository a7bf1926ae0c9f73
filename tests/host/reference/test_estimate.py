import numpy as np
import pytest

from suntilt.errors import SuntiltError
from suntilt.reference import estimate
from suntilt.reference.geometry import monthly_daylight_hours, monthly_extraterrestrial

SHARE = np.linspace(0.2, 0.9, 12)


def test_angstrom_prescott_on_the_equator_where_days_last_12_hours():
    ghi = estimate.from_sunshine(0, [6] * 12)
    assert ghi / monthly_extraterrestrial(0) == pytest.approx([0.25 + 0.5 * 0.5] * 12)


@pytest.mark.parametrize(
    ("model", "coefficients", "clearness"),
    [
        ("linear", (0.2804, 0.3618), 0.2804 + 0.3618 * SHARE),
        ("quadratic", (0.2, 0.7, -0.15), 0.2 + 0.7 * SHARE - 0.15 * SHARE**2),
        ("power", (0.7, 0.4), 0.7 * SHARE**0.4),
    ],
)
def test_a_fit_recovers_the_coefficients(model, coefficients, clearness):
    hours, ghi = SHARE * monthly_daylight_hours(18.5), clearness * monthly_extraterrestrial(18.5)
    assert estimate.fit_sunshine(18.5, hours, ghi, model) == pytest.approx(coefficients)
    assert estimate.from_sunshine(18.5, hours, model, coefficients) == pytest.approx(ghi)


def test_chandel_by_hand():
    # 7.9 / 30 · √(12 · 0.5 · exp(−0.1184)) = 0.6080
    ghi = estimate.from_temperatures(-30, [27] * 12, [15] * 12, altitude_m=1000)
    assert ghi / monthly_extraterrestrial(-30) == pytest.approx([0.6080] * 12, abs=1e-4)


def test_chandel_is_refused_where_it_diverges():
    with pytest.raises(SuntiltError, match="clearness"):
        estimate.from_temperatures(3, [31] * 12, [23] * 12)
