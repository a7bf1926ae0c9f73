import pytest

from suntilt import text
from suntilt.errors import SuntiltError


@pytest.mark.parametrize(
    ("typed", "degrees"),
    [
        ("27.7", 27.7),
        ("27,7", 27.7),
        ("33.9S", -33.9),
        ("-33.9", -33.9),
        ("−33.9", -33.9),
        ("s 33.9", -33.9),
        ("27°42'N", 27.7),
        ("27° 42′ 36″ S", -27.71),
        ("27 42 N", 27.7),
        ("27.7° north", 27.7),
        ("-0:30", -0.5),
        ("90", 90),
    ],
)
def test_latitude_as_people_type_it(typed, degrees):
    assert text.parse_latitude(typed) == pytest.approx(degrees)


@pytest.mark.parametrize(
    "typed",
    ["95", "", "nan", "27.7E", "-33.9S", "27°72'", "27.7, 85.3", "27.7 45.3", "1e1", "2742"],
)
def test_what_is_no_latitude(typed):
    with pytest.raises(SuntiltError, match="latitude is"):
        text.parse_latitude(typed)


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("4,26", 4.26),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("4\xa0260", 4260),
        ("inf", None),
        ("4 2", None),
    ],
)
def test_numbers(typed, number):
    assert text.parse_number(typed) == number


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    assert text.decode("März, m²\r\nb\rc".encode(encoding)) == "März, m²\nb\nc"


def test_a_file_above_the_limit_is_refused_unread(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(text.MAX_BYTES + 1)
    with pytest.raises(SuntiltError, match="limit of 100 MB"):
        text.read_bytes(path)
