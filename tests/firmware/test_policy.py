import pytest

from tiltfw import policy
from tiltfw.settings.schema import validate

SETTINGS = validate({"latitude": 40, "min_tilt": 10, "max_tilt": 70})


def decide(now=0, hold=None, storm=False, snow=False, low_battery=False):
    tilts = {"yearly": 35, "monthly": 55}
    return policy.decide(
        SETTINGS, now, hold, storm, snow, low_battery, lambda _, mode, day: tilts[mode]
    )


def test_the_order_of_priority():
    assert decide(None, 20, True, True, True) == ("storm", 10, True)
    assert decide(None, "stow", False, True, True) == ("stow", 10, True)
    assert decide(None, 20, False, True, True) == ("snow", 70, True)
    assert decide(None, 20, low_battery=True) == ("manual", 20, False)
    assert decide(None, 20) == ("manual", 20, True)
    assert decide(None) == ("no-date", 35, True)
    assert decide() == ("schedule", 55, True)


@pytest.mark.parametrize(("low", "high", "flattest"), [(-30, 60, 0), (10, 60, 10), (-60, -10, -10)])
def test_the_default_stow_is_the_flattest(low, high, flattest):
    assert (
        policy.stow_tilt(validate({"latitude": 0, "min_tilt": low, "max_tilt": high})) == flattest
    )


def test_distance_goes_the_short_way_round():
    assert policy.distance_km((0, 179.5), (0, -179.5)) == pytest.approx(111.2, abs=0.5)
