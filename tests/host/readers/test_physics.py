"""What the figures give away where the words do not."""

import pytest

from suntilt.errors import SuntiltError
from tests.replies import daily, monthly, read
from tests.support import DHI, GHI

SHARES = [round(dhi / ghi, 4) for dhi, ghi in zip(DHI, GHI, strict=True)]


@pytest.mark.parametrize(
    ("heading", "scale"),
    [("DHI/GHI", 1), ("Fracción difusa", 1), ("Diffuse (%)", 100), ("kd", 100), ("diffuse", 1)],
)
def test_a_share_is_not_taken_for_insolation(heading, scale):
    climate = read(monthly(f"month,ghi,{heading}", GHI, [share * scale for share in SHARES]))
    assert climate.dhi == pytest.approx(DHI, abs=1e-3)
    assert f"diffuse share from {heading!r}" in climate.source


def test_shares_under_a_unit_are_the_users_to_settle():
    text = monthly("month,ghi,diffuse (kWh/m2/day)", GHI, SHARES)
    with pytest.raises(SuntiltError, match="looks like the diffuse share"):
        read(text)
    assert read(text, columns={"dhi": "diffuse"}).dhi == tuple(SHARES)
    assert read(text, columns={"kd": "diffuse"}).dhi == pytest.approx(DHI, abs=1e-3)


def test_a_deserts_small_diffuse_is_no_share():
    ghi = [8.9, 8.3, 7.5, 6.3, 5.1, 4.6, 4.9, 5.9, 7.2, 8.3, 9.0, 9.2]
    dhi = [0.98, 0.95, 0.8, 0.66, 0.58, 0.5, 0.52, 0.6, 0.72, 0.83, 0.87, 0.93]
    assert read(monthly("month,ghi,dhi", ghi, dhi), -23).dhi == tuple(dhi)


@pytest.mark.parametrize("dhi", [[0] * 12, ["", *DHI[1:]]], ids=["zeros", "gap"])
def test_a_useless_diffuse_is_left_out_and_named(dhi):
    climate = read(monthly("month,ghi,dhi", GHI, dhi))
    assert (climate.ghi, climate.dhi) == (tuple(GHI), None)
    assert "'dhi' left out" in climate.source


@pytest.mark.parametrize(
    ("unit", "scale", "fill"),
    [("MJ/m2", 3.6, 99.9), ("kWh/m2", 1, 99), ("Wh/m2", 1000, 9999), ("W/m2", 1000 / 24, 999.9)],
)
def test_nines_are_fill_values(unit, scale, fill):
    text = daily(f"date,ghi ({unit})", lambda d, g, _: f"{d},{fill if d.day < 4 else g * scale}")
    assert read(text).ghi == pytest.approx(GHI)


def test_nines_that_are_possible_are_readings():
    totals = [99.9, 110, 150, 170, 190, 170, 150, 150, 140, 150, 120, 99]
    assert read(monthly("month,ghi (kWh/m2/month)", totals)).ghi[0] == pytest.approx(99.9 / 31)


def test_a_day_above_the_extraterrestrial_never_counts():
    def spoiled(days):  # January's extraterrestrial at 27.7° N is about 6.3
        return daily("date,ghi", lambda d, g, _: f"{d},{8 if (d.month, d.day) <= (1, days) else g}")

    climate = read(spoiled(2))
    assert climate.ghi == pytest.approx(GHI)
    assert "2 impossible values left out" in climate.source
    with pytest.raises(SuntiltError, match="line 2: ghi is 8, above the extraterrestrial"):
        read(spoiled(9))


def test_fill_values_do_not_reach_the_estimators():
    for heading, clean in (("sunshine", "6"), ("tmax,tmin", "25,15")):
        filled = ",".join(["99.9", *clean.split(",")[1:]])
        texts = [
            daily(
                f"date,{heading}",
                lambda d, *_, first=first, c=clean: f"{d},{c if d.day > 1 else first}",
            )
            for first in (clean, filled)
        ]
        assert read(texts[1]).ghi == pytest.approx(read(texts[0]).ghi)
