import numpy as np
import pvlib
import pytest

from suntilt.errors import SuntiltError
from suntilt.reference import Climate, Method, Mount, energy_table, plan
from suntilt.reference.beam import BEAMS
from suntilt.reference.diffuse import DIFFUSE
from suntilt.reference.geometry import sun_on
from suntilt.reference.sky import SKIES, View
from suntilt.reference.year import MEAN_DAYS, MONTH_DAYS, monthly_sum
from tests.support import DHI, GHI


@pytest.mark.parametrize(("latitude", "day"), [(43, 105), (-34, 10), (75, 172)])
def test_extraterrestrial_insolation_matches_pvlibs_ephemeris(latitude, day):
    import pandas as pd

    times = pd.date_range("2027-01-01", periods=1440, freq="min", tz="UTC") + pd.Timedelta(
        days=day - 1
    )
    height = np.cos(np.radians(pvlib.solarposition.get_solarposition(times, latitude, 0)["zenith"]))
    kwh = (height.clip(lower=0) * pvlib.irradiance.get_extra_radiation(times)).sum() / 60_000
    assert sun_on(latitude, np.array([day])).extraterrestrial[0] == pytest.approx(kwh, rel=0.012)


@pytest.mark.parametrize("model", ["klein", "weighted"])
@pytest.mark.parametrize("latitude", [0, 45, 80])
@pytest.mark.parametrize("azimuth", [0, 50])
def test_the_exact_beam_factor_matches_a_fine_sum_over_pvlibs_angles(model, latitude, azimuth):
    sun, tilts, diffuse = sun_on(latitude, np.array([150.0])), np.array([-70, -10, 30, 90.0]), 0.7
    hour = np.linspace(-1, 1, 20_000) * sun.sunset[0]
    phi, delta = np.radians(latitude + 1e-6), sun.declination[0]
    zenith = pvlib.solarposition.solar_zenith_analytical(phi, hour, delta)
    bearing = pvlib.solarposition.solar_azimuth_analytical(phi, hour, delta, zenith)
    s = np.sin(sun.sunset[0] - np.pi / 3)
    weight = (0.409 + 0.5016 * s + (0.6609 - 0.4767 * s) * np.cos(hour) - diffuse).clip(0)
    weight = weight if model == "weighted" else 1
    on_panel = [
        pvlib.irradiance.aoi_projection(t, 180 + azimuth, *np.degrees([zenith, bearing]))
        for t in tilts
    ]
    expected = [
        (weight * facing.clip(0)).sum() / (weight * np.cos(zenith)).sum() for facing in on_panel
    ]
    factor = BEAMS[model](sun, np.array([diffuse]), np.radians(tilts), np.radians(azimuth))
    assert factor[0] == pytest.approx(expected, abs=1e-3)


def test_the_closed_form_beam_peaks_at_bandyopadhyays_equation_38():
    sun, share = sun_on(27.7, MEAN_DAYS), np.divide(DHI, GHI)
    phi, delta, w = sun.latitude, sun.declination, sun.sunset
    a, b = 0.409 + 0.5016 * np.sin(w - np.pi / 3) - share, 0.6609 - 0.4767 * np.sin(w - np.pi / 3)
    c1 = 1 / (2 * np.cos(phi) * np.cos(delta) * (np.sin(w) - w * np.cos(w)))
    c2 = (w / 2 - np.sin(2 * w) / 4) / (np.sin(w) - w * np.cos(w))
    c3, c4 = c1 / (1 + b * c2 / a), b / a * c1 / (1 + b * c2 / a)
    c7 = 2 * (c3 * w + c4 * np.sin(w)) * np.sin(delta)
    c8 = (c4 * w + 2 * c3 * np.sin(w) + c4 * np.sin(2 * w) / 2) * np.cos(delta)
    c9 = (share - 0.2) / (2 * (1 - share))
    tilts = np.arctan(
        (c8 * np.sin(phi) - c7 * np.cos(phi)) / (c7 * np.sin(phi) + c8 * np.cos(phi) + c9)
    )
    ours = plan(Climate(27.7, GHI, DHI), Mount(min_tilt=-90), "bandyopadhyay").monthly_tilt
    assert ours == pytest.approx(np.degrees(tilts), abs=0.051)


@pytest.mark.parametrize(
    ("sky", "by_hand"),
    [
        ("liu-jordan", 0.75),
        ("tian", 2 / 3),
        ("koronakis", 5 / 6),
        ("badescu", 0.625),
        ("hay", 0.875),
        ("skartveit-olseth", 0.85),
        ("reindl", 0.875 + 0.9 * 0.75 * 0.5 * 0.125),
        ("steven-unsworth", 1.9647),
    ],
)
def test_each_sky_at_60_degrees(sky, by_hand):
    view = View(np.radians(60), beam_factor=2.0, anisotropy=0.1, beam_share=0.25)
    assert SKIES[sky](view) == pytest.approx(by_hand, abs=1e-4)


@pytest.mark.parametrize(
    ("ours", "theirs"), [("hay", "haydavies"), ("reindl", "reindl"), ("liu-jordan", "isotropic")]
)
def test_skies_match_pvlib(ours, theirs):
    ghi = 600 * np.cos(np.radians(50)) + 100
    watts = pvlib.irradiance.get_sky_diffuse(
        40, 180, 50, 180, 600, ghi, 100, dni_extra=1367, model=theirs
    )
    view = View(
        np.radians(40), np.cos(np.radians(10)) / np.cos(np.radians(50)), 600 / 1367, 1 - 100 / ghi
    )
    assert 100 * SKIES[ours](view) == pytest.approx(watts)


@pytest.mark.parametrize(
    ("name", "sunset", "by_hand"),
    [
        ("liu-jordan", 90, 0.3708),
        ("collares-pereira-rabl", 90, 0.4210),
        ("erbs-daily", 80, 0.5688),
        ("erbs-daily", 90, 0.6083),
        ("erbs-monthly", 80, 0.3911),
        ("erbs-monthly", 90, 0.4291),
        ("manjunath", 90, 0.6638),
    ],
)
def test_each_diffuse_share_at_half_clearness(name, sunset, by_hand):
    assert DIFFUSE[name](np.array(0.5), np.array(sunset)) == pytest.approx(by_hand, abs=1e-4)


@pytest.mark.parametrize("sky", sorted(set(SKIES) - {"steven-unsworth"}))
@pytest.mark.parametrize("beam", BEAMS)
def test_a_flat_panel_collects_the_horizontal_insolation(beam, sky):
    flat = energy_table(Climate(27.7, GHI, DHI), [0], method=Method(beam, sky))
    assert monthly_sum(flat)[:, 0] / MONTH_DAYS == pytest.approx(GHI)


def test_twilight_is_not_amplified_as_beam():
    # At 66.8° N the risen sun gives under 0.1 kWh/m² a day in December.
    dim, bright = (energy_table(Climate(66.8, [kwh] * 12), [90])[334:].sum() for kwh in (0.1, 0.3))
    assert dim == bright


@pytest.mark.parametrize("climate", [Climate(95), Climate(10, GHI[:11]), Climate(10, DHI, GHI)])
def test_the_library_refuses_a_bad_climate(climate):
    with pytest.raises(SuntiltError):
        plan(climate)
