"""Files in the shapes that services and programs give them."""

import json

import pytest

from bench.accuracy import SHIPPED_WITH_PVLIB
from suntilt.errors import SuntiltError
from suntilt.readers.files import read_weather
from tests.replies import YEAR, daily, hourly_rows, monthly, nasa_csv, nasa_json, read, total
from tests.support import DHI, GHI

ROWS = hourly_rows()
SUMS = [[total(values, month) for month in range(1, 13)] for values in (GHI, DHI)]
MIAMI = SHIPPED_WITH_PVLIB[0].with_name("12839.tm2")


def lines(row):
    return "".join(f"{row(*values)}\n" for values in ROWS)


def nasa_hourly():
    rows = lines(lambda t, g, d: f"{t.year},{t.month},{t.day},{t.hour},{g * 0.0036},{d * 0.0036}")
    return nasa_csv("MJ/hr", f"YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,ALLSKY_SFC_SW_DIFF\n{rows}")


def nasa_hourly_with_totals():
    return nasa_hourly() + "Total,57168,137712,100740,6890,2270\n"


def nasa_hourly_json():
    reply = json.loads(nasa_json(units="Wh/m^2"))
    reply["properties"]["parameter"] = {
        f"ALLSKY_SFC_SW_{code}": {f"{row[0]:%Y%m%d%H}": row[index] for row in ROWS}
        for index, code in ((1, "DWN"), (2, "DIFF"))
    }
    return json.dumps(reply)


def pvgis_hourly(slope=0, azimuth=0):
    return (
        f"Latitude (decimal degrees):\t27.7\n\nSlope: {slope} deg. \nAzimuth: {azimuth} deg. \n"
        "time,Gb(i),Gd(i),Gr(i),H_sun,T2m\n"
        + lines(lambda t, g, d: f"{t:%Y%m%d:%H}10,{g - d:.2f},{d},0.0,0.0,15")
        + "\nGd(i): Diffuse irradiance on the inclined plane (plane of the array) (W/m2)\n"
    )


def pvgis_hourly_json(slope=0):
    rows = [{"time": f"{t:%Y%m%d:%H}10", "Gb(i)": g - d, "Gd(i)": d} for t, g, d in ROWS]
    inputs = {
        "location": {"latitude": 27.7, "longitude": 85.3},
        "mounting_system": {"fixed": {"slope": {"value": slope}}},
    }
    return json.dumps({"inputs": inputs, "outputs": {"hourly": rows}})


def sam():
    return (
        "Source,Location ID,City,Latitude,Longitude,Time Zone\nMeasured,1,Town,27.7,85.3,5.75\n"
        "Year,Month,Day,Hour,Tdry,Wspd,DHI,DNI,GHI\n"
        + lines(lambda t, g, d: f"{t.year},{t.month},{t.day},{t.hour},12,3,{d},0,{g}")
    )


def sam_saved_again():
    return sam().replace(",", ";").replace(".", ",")


def pvsyst():
    heading = "Latitude,27.7,°N\n,GlobHor,DiffHor,T_Amb,GlobInc\n,kWh/m²,kWh/m²,°C,kWh/m²"
    return monthly(heading, *SUMS, [15] * 12, [200] * 12) + "Year,1900,600,15,2400"


def pvsyst_pasted():
    return pvsyst().replace("\n,", "\n").replace(",", " ")


def meteonorm():
    heading = "Latitude [°] = 27.7\nMonth,H_Gh,H_Dh,H_Gk,H_Bn,Ta\n,[kWh/m2],[kWh/m2],[kWh/m2],,[C]"
    text = monthly(heading, *SUMS, [200] * 12, [150] * 12, [15] * 12).replace(",", "\t")
    return text + "Legend:\nH_Gk: Irradiation of global radiation, tilted plane\n"


def solcast():
    heading = (
        "# Latitude: 27.7\n# GhiMonthly: global horizontal [kWh/m^2/month]\n"
        "Month,GhiMonthly,DhiMonthly,GhiDaily,DniDaily,DhiDaily"
    )
    return monthly(heading, *SUMS, GHI, [5] * 12, DHI)


OPEN_METEO = "latitude,longitude,utc_offset_seconds,timezone\n27.7,85.3,0,GMT\n\n"


def open_meteo_hourly():
    names = ("shortwave_radiation", "diffuse_radiation", "shortwave_radiation_instant")
    heading = ",".join(["time", *(f"{name} (W/m²)" for name in names)])
    return f"{OPEN_METEO}{heading}\n" + lines(lambda t, g, d: f"{t:%Y-%m-%dT%H:%M},{g},{d},{d}")


def dwd():
    heading = "STATIONS_ID;MESS_DATUM;QN_592;ATMO_STRAHL;FD_STRAHL;FG_STRAHL;SD_STRAHL;eor"
    return daily(heading, lambda t, g, d: f"  1;{t:%Y%m%d};  1; -999; {d * 360}; {g * 360};3;eor")


@pytest.mark.parametrize(
    "make",
    [
        nasa_hourly,
        nasa_hourly_with_totals,
        nasa_hourly_json,
        pvgis_hourly,
        pvgis_hourly_json,
        sam,
        sam_saved_again,
        pvsyst,
        pvsyst_pasted,
        meteonorm,
        solcast,
        open_meteo_hourly,
        dwd,
    ],
)
def test_files_with_diffuse(make):
    climate = read(make(), 27.7 if make is dwd else None)
    assert (climate.latitude, climate.includes_horizon) == (27.7, "pvgis" in make.__name__)
    assert [*climate.ghi, *climate.dhi] == pytest.approx(GHI + DHI, abs=1e-4)


def open_meteo_two_tables():
    hourly = "time,temperature_2m (°C)\n" + lines(lambda t, *_: f"{t:%Y-%m-%dT%H:%M},20")
    sums = daily("time,shortwave_radiation_sum (MJ/m²)", lambda t, g, _: f"{t},{g * 3.6}")
    return f"{OPEN_METEO}{hourly}\n{sums}"


def open_meteo_json():
    sums = [GHI[day.month - 1] * 3.6 for day in YEAR]
    reply = {"latitude": 27.7, "longitude": 85.3, "utc_offset_seconds": 0}
    reply["daily_units"] = {"shortwave_radiation_sum": "MJ/m²"}
    reply["daily"] = {"time": [str(day) for day in YEAR], "shortwave_radiation_sum": sums}
    return json.dumps(reply)


def knmi():
    heading = (
        "# STN  LON(east)  LAT(north)  ALT(m)  NAME\n# 260:  85.3  27.7  2.0  Upper Hill\n"
        "# SQ : Sunshine duration (in 0.1 hour) from global radiation; \n"
        "# STN,YYYYMMDD,   TG,   SQ,    Q,   RH\n# "
    )
    return daily(heading, lambda t, g, _: f"  260,{t:%Y%m%d},  153,   60,{g * 360},   -1")


@pytest.mark.parametrize("make", [open_meteo_two_tables, open_meteo_json, knmi])
def test_files_with_global_only(make):
    climate = read(make(), None)
    assert (climate.latitude, climate.longitude, climate.dhi) == (27.7, 85.3, None)
    assert climate.ghi == pytest.approx(GHI)


def test_knmi_counts_in_tenths_and_its_rh_is_rain():
    climate = read(knmi().replace("    Q,", "   DR,"))
    assert (climate.temperature_c, climate.humidity_percent) == ((15.3,) * 12, None)
    assert climate.ghi == read(monthly("month,sunshine", [6] * 12)).ghi


@pytest.mark.parametrize(
    "make", [lambda: pvgis_hourly(30), lambda: pvgis_hourly(0, "-"), lambda: pvgis_hourly_json(5)]
)
def test_pvgis_hourly_on_a_slope_or_a_tracker_is_refused(make):
    with pytest.raises(SuntiltError, match="tilted-plane"):
        read(make())


def test_a_real_tmy2_year_sums_as_its_own_rows_do(tmp_path):
    # The TMY2 manual: global in characters 18 to 21, temperature 68 to 71, wind 96 to 98.
    text = MIAMI.read_text().replace("MIAMI      ", "MIAMI BEACH")
    january = [row for row in text.splitlines()[1:] if row[3:5] == "01"]
    (tmp_path / "a.tm2").write_text(text)
    weather = read_weather(tmp_path / "a.tm2")
    assert (weather.name, weather.latitude) == ("MIAMI BEACH", 25.8)
    assert weather.frame.index[0].isoformat().endswith("01-01T00:30:00-05:00")
    for name, start, end, scale in (
        ("ghi", 17, 21, 1),
        ("temp_air", 67, 71, 10),
        ("wind_speed", 95, 98, 10),
    ):
        expected = sum(int(row[start:end]) for row in january) / scale
        assert weather.frame[name].iloc[: len(january)].sum() == pytest.approx(expected)


def test_sam_without_global_gets_it_from_beam_and_diffuse(tmp_path):
    real = read_weather(SHIPPED_WITH_PVLIB[0])
    rows = [
        f"2001,{t.month},{t.day},{t.hour},{row.dni},{row.dhi},{row.wind_speed}"
        for t, row in zip(real.frame.index, real.frame.itertuples(), strict=True)
    ]
    head = f"City,Latitude,Longitude,Time Zone\nTown,{real.latitude},{real.longitude},-5.0\n"
    (tmp_path / "a.csv").write_text(
        "\n".join([head + "Year,Month,Day,Hour,Beam,Diffuse,Wspd", *rows])
    )
    frame = read_weather(tmp_path / "a.csv").frame
    assert list(frame.index) == list(real.frame.index)
    assert (frame["ghi"] - real.frame["ghi"]).abs().mean() < 3
    assert frame["wind_speed"].tolist() == real.frame["wind_speed"].tolist()
