import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tiltfw.common import dates

EPOCH = datetime.datetime(2000, 1, 1)


@given(st.datetimes(datetime.datetime(1980, 1, 1), datetime.datetime(2099, 12, 31)))
def test_seconds_match_the_standard_library(moment):
    moment = moment.replace(microsecond=0)
    seconds = int((moment - EPOCH).total_seconds())
    assert dates.to_seconds(*moment.timetuple()[:6]) == seconds
    assert dates.from_seconds(seconds) == moment.timetuple()[:6]
    assert dates.from_iso(moment.isoformat() + "Z") == seconds


def test_a_leap_day_counts_as_the_28th():
    assert [dates.day_of_year(*day) for day in ((2, 28), (2, 29), (3, 1), (12, 31))] == [
        59,
        59,
        60,
        365,
    ]


@pytest.mark.parametrize(
    "text",
    [
        "2027-02-29T00:00:00Z",
        "2027-13-01T00:00:00Z",
        "2027-01-01T24:00:00Z",
        "2027-01-01T00:00:00",
        "soon",
    ],
)
def test_impossible_times_are_refused(text):
    with pytest.raises(ValueError):
        dates.from_iso(text)
