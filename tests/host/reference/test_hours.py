from dataclasses import replace

import numpy as np
import pvlib
import pytest

from suntilt.reference import Climate, Mount, energy_table, horizon
from suntilt.reference.energy import open_sky
from suntilt.reference.geometry import Direction
from suntilt.reference.hours import Hours, from_means
from suntilt.reference.panel import Panel
from suntilt.reference.perez import Sky
from suntilt.reference.year import MONTH_OF_DAY, monthly_mean
from tests.support import DHI, GHI


@pytest.mark.parametrize("share", [0.05, 0.4, 1])
def test_spreading_keeps_the_means(share):
    hours = from_means(Climate(27.7, GHI, [share * kwh for kwh in GHI]))
    ghi, beam = (
        monthly_mean(np.bincount(hours.day, watts * hours.hours / 1000))
        for watts in (hours.ghi, hours.dni * hours.sun.up)
    )
    assert ghi == pytest.approx(GHI, rel=1e-3)
    assert beam == pytest.approx((1 - share) * np.array(GHI), abs=0.01)


@pytest.mark.parametrize("latitude", [-90, -67, 0, 78])
def test_every_latitude_has_finite_light_and_less_power(latitude):
    year = Panel(from_means(Climate(latitude)), Mount()).collect(40)
    assert 0.65 < year.kwh_per_kw.sum() / year.kwh_per_m2.sum() < 0.85


def test_solar_noon_falls_at_the_right_time():
    # On 3 November the sun is 16.4 minutes early, and at 90° E six hours ahead of Greenwich.
    hours = from_means(Climate(30, longitude=90))
    assert hours.utc_second[hours.day == 306].mean() == pytest.approx(6 * 3600 - 984, abs=30)


def test_an_hour_of_power_is_what_pvlibs_parts_give():
    one = np.ones(1)
    sun = Direction(np.cos(np.radians(25)) * one, -np.sin(np.radians(25)) * one, 0 * one)
    sky = Sky(0 * one, 100 * one, 0 * one)
    hour = Hours(0, np.zeros(1, int), one, one, one, sun, 800 * one, 900 * one, sky, 30 * one, 3)
    year = Panel(hour, Mount()).collect(40)  # so the beam strikes at 65°
    c = np.cos(np.radians(40))
    parts = np.array([900 * np.cos(np.radians(65)), 50 * (1 + c), 80 * (1 - c)])
    diffuse = pvlib.iam.martin_ruiz_diffuse(40)
    shares = [
        pvlib.iam.martin_ruiz(65),
        *(diffuse.values() if isinstance(diffuse, dict) else diffuse),
    ]
    cell_c = pvlib.temperature.sapm_cell(parts.sum(), 30, 3, -3.56, -0.075, 3)
    dc = pvlib.pvsystem.pvwatts_dc(parts @ np.ravel(shares), cell_c, 1, -0.0037)
    assert year.kwh_per_m2[0] == pytest.approx(parts.sum() / 1000)
    assert year.kwh_per_kw[0] == pytest.approx(dc * 0.86 * 0.96, rel=1e-3)


def test_a_wall_of_full_height_in_front_hides_all_the_sky_of_an_upright_panel():
    wall = Mount(horizon=tuple(90 * (90 <= bearing <= 270) for bearing in range(360)))
    shares = horizon.hidden_share(40, wall, np.radians([90, 0, -90]))
    assert shares == pytest.approx([1, 0.5, 0], abs=0.01)


@pytest.mark.parametrize("dhi", [DHI, None])
def test_hills_that_the_data_lack_are_not_taken_twice(dhi):
    climate, hills = Climate(27.7, GHI, dhi), Mount(horizon=(5, 10, 20, 18, 15, 20, 12, 5))
    once, twice = (
        monthly_mean(energy_table(replace(climate, includes_horizon=shaded), [0], hills))[:, 0]
        for shaded in (True, False)
    )
    assert once == pytest.approx(GHI, rel=0.005)
    assert (twice < 0.98 * once).all()
    raised = open_sky(replace(climate, includes_horizon=True), hills)
    flat = Panel(from_means(raised), hills).collect(0).kwh_per_m2
    assert flat.sum() == pytest.approx(np.array(GHI)[MONTH_OF_DAY].sum(), rel=0.015)
