import pytest

from suntilt.errors import SuntiltError
from tests.replies import daily, monthly, read

TABLE = monthly("month,ghi", [5] * 12)


@pytest.mark.parametrize(
    "lines",
    [
        "Latitude: 6.9 deg S\nLongitude: 79.5 deg W",
        "Latitude: 6.9 degrees south of the equator, longitude: 79.5 degrees west",
        "Lat 6.9 (S) Lon 79.5 (W) Altitude 30 m",
        "Lat (deg S):,6.9\nLong (deg W):,79.5",
        "Latitude,6.9,S\nLongitude,79.5,W",
        "Latitude: S 6.9\nLongitude: W 79.5",
        "South latitude 6.9\nWest longitude 79.5",
        "Latitud: 6,9 grados sur\nLongitud: 79,5° oeste",
        "Breite: 6,9° südl.\nLänge: 79,5° westl.",
        "Latitude 6°54'S Longitude 79°30'00\"W",
        "Latitude 6 deg 54 min S; Longitude 79:30 W",
        "Latitude [°] = -6.9, Longitude [°] = -79.5, Altitude [m] = 30",
        "Latitude (north positive, south negative): −6.9 (from the map)\nLongitude: -79.5",
        "Lat, Lon: -6.9, -79.5",
        "latitude,longitude,elevation\n-6.9,-79.5,30\n",
        "# STN  LON(east)  LAT(north)  NAME\n# 260:  -79.5  -6.9  Upper Hill",
    ],
)
def test_a_coordinate_is_understood(lines):
    climate = read(f"{lines}\n{TABLE}", None)
    assert (climate.latitude, climate.longitude) == pytest.approx((-6.9, -79.5))


@pytest.mark.parametrize(
    "text", ["6.9 LS", "6.9° ю.ш.", "6.9 güney", "6.9 below the equator", "-6.9 N"]
)
def test_or_else_it_is_refused(text):
    with pytest.raises(SuntiltError, match=r"latitude as .* unclear; give it with --lat"):
        read(f"Latitude: {text}\n{TABLE}", None)
    assert read(f"Latitude: {text}\n{TABLE}", -6.9).latitude == -6.9


def test_a_heading_may_hold_the_hemisphere():
    text = daily("date,Lat (°S),Lon (°W),ghi", lambda day, *_: f"{day},6.9,79.5,5")
    climate = read(text, None)
    assert (climate.latitude, climate.longitude) == (-6.9, -79.5)
