import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import at
from tiltfw.place import nmea
from tiltsim.world.parts.gps import sentence

FIX = "GNRMC,061530.00,A,3357.0000,S,15110.8000,E,0.0,,210630,,,A"


def test_the_textbook_sentence():
    line = b"$GPRMC,123519,A,4807.038,N,01131.000,E,022.4,084.4,230394,003.1,W*6A\r\n"
    seconds = (
        datetime.datetime(1994, 3, 23, 12, 35, 19) - datetime.datetime(2000, 1, 1)
    ).total_seconds()
    assert nmea.parse_fix(line) == pytest.approx((seconds, 48.1173, 11.516667))


def test_south_is_negative_and_noise_in_front_is_skipped():
    assert nmea.parse_fix(b"\xff$G" + sentence(FIX))[1:] == pytest.approx((-33.95, 151.18))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (",A,", ",V,"),
        (",,,A", ",,,E"),
        (",,,A", ",,,S"),
        ("210630", "060180"),
        ("210630", "310630"),
        ("3357.0", "3367.0"),
        ("3357.0", "9357.0"),
        (",S,", ",,"),
        ("RMC", "GGA"),
        ("3357.0000", ""),
    ],
)
def test_no_fix_is_taken_from(old, new):
    assert nmea.parse_fix(sentence(FIX.replace(old, new))) is None


def test_a_wrong_checksum_is_refused():
    assert nmea.parse_fix(sentence(FIX).replace(b"3357", b"3457")) is None


@pytest.mark.parametrize(("today", "has_clock"), [("2030-05-01", False), ("2047-05-01", True)])
def test_week_rollover_is_undone(today, has_clock):
    late = at(today) - 7168 * 86400
    assert nmea.undo_rollover(late, at(today) + 100 if has_clock else None) == at(today)


@given(st.binary(max_size=200))
def test_arbitrary_bytes_are_no_fix(data):
    assert nmea.parse_fix(data) is None


@given(st.integers(0, 12), st.text("0123456789.-+eNSEWA _", max_size=12))
def test_any_field_with_a_right_checksum_is_on_earth_or_refused(index, text):
    fields = FIX.split(",")
    fields[index] = text
    fix = nmea.parse_fix(sentence(",".join(fields)))
    assert fix is None or (abs(fix[1]) <= 90 and abs(fix[2]) <= 180)
