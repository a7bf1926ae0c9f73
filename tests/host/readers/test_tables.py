import calendar
import contextlib
import datetime
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from suntilt.errors import SuntiltError
from tests.replies import across, read, workbook
from tests.replies import monthly as table
from tests.support import GHI, MONTHS, PLAIN_TABLE

MONTH_STYLES = [
    str,
    "{:02}".format,
    lambda m: calendar.month_name[m],
    lambda m: calendar.month_abbr[m].upper(),
    "2023-{:02}".format,
    "2023-{:02}-15".format,
    "01.{:02}.2023".format,
    "{}/1/2023".format,
    "{}/23".format,
    lambda m: f"{calendar.month_abbr[m]}-23",
    lambda m: [
        "Januar",
        "Februar",
        "März",
        "April",
        "Mai",
        "Juni",
        "Juli",
        "August",
        "September",
        "Oktober",
        "November",
        "Dezember",
    ][m - 1],
]
NAMES = [
    ("ghi", "dhi"),
    ("GHI", "DHI"),
    ("Global", "Diffuse"),
    ("Global horizontal irradiation", "Diffuse horizontal irradiation"),
    ("Insolation", "Diffuse insolation"),
    ("Globalstrahlung", "Diffusstrahlung"),
]
UNITS = {
    "": lambda m: 1,
    " (kWh/m²/day)": lambda m: 1,
    " [MJ/m2/d]": lambda m: 3.6,
    " (W/m²)": lambda m: 1000 / 24,
    "_wh_m2_day": lambda m: 1000,
    " (kWh/m²/month)": lambda m: calendar.monthrange(2023, m)[1],
    " in kWh/m2": lambda m: calendar.monthrange(2023, m)[1],
}


def random_table(rng, ghi, dhi):
    style, names, unit = rng.choice(MONTH_STYLES), rng.choice(NAMES), rng.choice(list(UNITS))
    months = rng.choice((list(range(1, 13)), rng.sample(range(1, 13), 12)))
    columns = [
        [name + unit, *(round(values[m - 1] * UNITS[unit](m), 5) for m in months)]
        for name, values in zip(names, (ghi, dhi), strict=True)
    ]
    columns += rng.choice(([], [["Clear sky GHI", *[9.9] * 12]]))
    rng.shuffle(columns)
    columns.insert(0, [rng.choice(("month", "Month", "Date", "")), *map(style, months)])
    if rng.random() < 0.5:
        columns = [
            [*column, 5.1 if number else rng.choice(("Annual", "Year", "Total"))]
            for number, column in enumerate(columns)
        ]
    rows = columns if rng.random() < 0.4 else [list(row) for row in zip(*columns, strict=True)]
    for _ in range(rng.randrange(3)):
        rows.insert(rng.randrange(len(rows)), [])
    rows = rng.choice(([], [["Sunlight on my roof"]], [["My roof", "2023"], []])) + rows
    return workbook(rows) if rng.random() < 0.1 else saved_as_text(rng, rows)


def saved_as_text(rng, rows):
    delimiter, quote = rng.choice(",;\t"), rng.choice(("", '"'))
    point = rng.choice(".,") if delimiter != "," or quote else "."
    cells = [
        [str(c).replace(".", point) if isinstance(c, float) else c for c in row] for row in rows
    ]
    lines = [delimiter.join(f"{quote}{cell}{quote}" for cell in row) for row in cells]
    return (
        rng.choice(("\n", "\r\n"))
        .join(lines)
        .encode(rng.choice(("utf-8", "utf-8-sig", "utf-16", "cp1252")))
    )


def test_random_tables_in_random_forms_read_back():
    for seed in range(600):
        rng = random.Random(seed)
        ghi = [round(kwh * rng.uniform(0.6, 1.05), 2) for kwh in GHI]
        dhi = [round(kwh * rng.uniform(0.2, 0.9), 2) for kwh in ghi]
        data = random_table(rng, ghi, dhi)
        climate = read(data)
        assert [*climate.ghi, *climate.dhi] == pytest.approx(ghi + dhi, abs=1e-4), data


@pytest.mark.parametrize(
    "data",
    [
        "sep=;\n" + PLAIN_TABLE.replace(",", ";"),
        PLAIN_TABLE.replace(",", "   "),
        PLAIN_TABLE.replace(",", " | "),
        PLAIN_TABLE.replace(",", "\t").replace("month", "month\t"),
        PLAIN_TABLE.replace("\n", ",,\n"),
        table("month,insolation,x,y,DNI", *[GHI] * 4).replace(",", "\t\t"),
        "".join(f'"{line}"\n' for line in PLAIN_TABLE.splitlines()),
        table("month,ghi\n,MJ/m2/day", [kwh * 3.6 for kwh in GHI]),
        table("In MJ/m2 per day\nmonth,ghi", [kwh * 3.6 for kwh in GHI]),
        table("month,Global,Tilted 30°", GHI, [6] * 12),
        ",".join(MONTHS) + "\n" + ",".join(map(str, GHI)),
        workbook([["month", "ghi"], *([datetime.date(2023, m + 1, 1), GHI[m]] for m in range(12))]),
    ],
    ids=range(12),
)
def test_other_ways_to_save_it(data):
    assert read(data).ghi == pytest.approx(GHI)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (PLAIN_TABLE.replace("12,4.15,0.9\n", ""), r"only 11 of 12 months \(December missing"),
        (PLAIN_TABLE.replace("\n4,", "\n3,"), "line 5: the month Mar is repeated.*line 4"),
        (PLAIN_TABLE.replace("\n4,", "\nApirl,"), "line 5: 'Apirl' is not a month"),
        (PLAIN_TABLE.replace("\n12,", "\n13,"), "line 13: '13' is not a month"),
        (PLAIN_TABLE.replace("6.76", "6.7b"), "line 5: ghi is '6.7b'"),
        (PLAIN_TABLE.replace("6.76", ""), "line 5: .*April missing"),
        (PLAIN_TABLE.replace("6.76", "-6.76"), "line 5: ghi is -6.76"),
        (PLAIN_TABLE.replace("6.76", "6,76"), "line 5: a figure stands under no heading"),
        (PLAIN_TABLE.replace("1.96", "7"), "line 5: diffuse .* April is 7 .* 6.76"),
        (PLAIN_TABLE.replace("6.76", "67.6"), "April is 67.6.*that month's value"),
        (table("month,ghi", [kwh * 3.6 for kwh in GHI]), "units .* --units .MJ/m2/day would"),
        (table("month,ghi", [kwh / 30 for kwh in GHI]), "only .* of the extraterrestrial"),
        (table("month,ghi (kWh/m2/year)", GHI), "year"),
        (table("month,POA irradiation", GHI), "tilted-plane"),
        (table("Tilted at 30°\nmonth,insolation", GHI), "tilted-plane"),
        (table("month,clear-sky GHI", GHI), "clear-sky"),
        (table("month,ghi,GHI 2", GHI, GHI), "remove one"),
        (table("month,rain", GHI), "no solar parameter"),
        ("", "empty"),
        ("hello\nworld", "no table of months"),
        ("<html>Request rejected</html>", "web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), "not a text file"),
        (b"PK\x03\x04junk", "not an xlsx"),
    ],
    ids=range(23),
)
def test_a_refusal_names_the_cause(data, message):
    with pytest.raises(SuntiltError, match=message):
        read(data)


def test_a_dropped_minus_sign_is_suspected():
    sydney = [6.6, 5.6, 4.9, 3.7, 2.7, 2.2, 2.6, 3.6, 4.6, 5.6, 6.0, 6.4]
    with pytest.raises(SuntiltError, match=r"wrong sign: try -33\.9"):
        read(table("month,ghi", sydney), 33.9)


def test_polar_twilight_is_no_error():
    ghi = [0.02, 0.26, 1.5, 3.5, 4.6, 4.5, 4.4, 2.8, 1.3, 0.5, 0.05, 0.01]
    assert read(table("month,ghi", ghi), 71.3).ghi == tuple(ghi)


def test_sunshine_and_temperatures_go_to_the_estimators():
    daily = read(table("month,Sunshine hours", [6] * 12))
    totals = read(
        table("month,sunshine", [6 * calendar.monthrange(2023, m)[1] for m in range(1, 13)])
    )
    assert "Ångström" in daily.source
    assert daily.ghi == totals.ghi
    celsius = read(table("month,Tmax,Tmin", [25] * 12, [15] * 12))
    assert "Chandel" in celsius.source
    assert celsius.ghi == read(table("month,Max temp (°F),Min temp (°F)", [77] * 12, [59] * 12)).ghi


@given(st.integers(0, len(PLAIN_TABLE)), st.binary(max_size=8))
def test_damage_anywhere_is_read_or_refused_but_never_crashes(place, junk):
    data = PLAIN_TABLE.encode()
    with contextlib.suppress(SuntiltError):
        assert len(read(data[:place] + junk + data[place:]).ghi) == 12


CSV_WITH_NOTES = "".join(
    f"{line},,{note}\n"
    for line, note in zip(
        PLAIN_TABLE.splitlines(),
        ["Panels,4", "Watts,400", "", "Latitude,27.7", *[""] * 9],
        strict=True,
    )
)
ROWS = [["month", "ghi"], *map(list, zip(MONTHS, GHI, strict=True))]
NOTES = [["Global radiation is from the atlas"], ["Latitude", 27.7], [], ["Panels", 4], *[[]] * 9]


@pytest.mark.parametrize(
    "data",
    [
        CSV_WITH_NOTES,
        workbook([[*row, None, *note] for row, note in zip(ROWS, NOTES, strict=True)]),
        workbook([ROWS[0], [*ROWS[1], "Latitude", 27.7], *ROWS[2:]]),
        workbook([[*[*n, None, None, None][:3], *row] for row, n in zip(ROWS, NOTES, strict=True)]),
    ],
    ids=["csv", "apart", "adjoining", "left"],
)
def test_notes_beside_a_table_are_passed_over_but_give_its_place(data):
    climate = read(data, None)
    assert (climate.latitude, climate.ghi) == (27.7, tuple(GHI))


def test_the_sheet_with_insolation_is_found():
    rain = [["month", "rain"], ["Spring", 9], *([month, 3] for month in MONTHS)]
    assert read(workbook([["Read me"]], rain, ROWS)).ghi == tuple(GHI)


@pytest.mark.parametrize("mark", ["---", "***", "n.d.", "NA", "#DIV/0!", "M", "-9999", "999.9"])
def test_a_gap_mark_is_left_out(mark):
    rows = [f"{year},{m + 1},{GHI[m]}" for year in (2020, 2021) for m in range(12)]
    rows[2] = f"2020,3,{mark}"
    assert read("\n".join(["year,month,ghi", *rows])).ghi == tuple(GHI)


@pytest.mark.parametrize("flagged", ["6.76*", "6.76 *", "*6.76", "(6.76)", "6.76E", "6.76#"])
def test_a_flagged_figure_counts(flagged):
    assert read(PLAIN_TABLE.replace("6.76", flagged)).ghi == tuple(GHI)


def towns(heading, first, second):
    figures = [",".join(str(round(kwh * scale, 3)) for kwh in GHI) for scale in (0.9, 1)]
    return f"{heading},{','.join(MONTHS)}\n{first},{figures[0]}\n{second},{figures[1]}\n"


def test_a_position_picks_among_towns():
    text = towns(
        "ID,LON,LAT,NAME,CLASS,ANNUAL", "1,80,20,Solaro,town,4", "2,85.3,27.7,Upper Hill,town,5"
    )
    assert read(text, longitude=85.3, units="kWh/m2/day").ghi == tuple(GHI)
    with pytest.raises(SuntiltError, match="--column ghi=values"):
        read(text, longitude=85.3)  # nothing says what the figures are


def test_a_name_picks_among_towns():
    text = "Global radiation\n" + towns("No.,Station", "1,Low Field", "2,Upper Hill")
    with pytest.raises(SuntiltError, match=r"'Low Field' and 'Upper Hill'.*--column ghi="):
        read(text)
    assert read(text, columns={"ghi": "upper hill"}).ghi == tuple(GHI)


def test_years_may_head_the_columns_or_the_rows():
    lower, higher = ([round(kwh * scale, 3) for kwh in GHI] for scale in (0.9, 1.1))
    down = table("Global radiation\nMonth,2021,2022,Mean", lower, higher, GHI)
    assert read(down).ghi == pytest.approx(GHI)
    rows = across("", "GHI", 2021, lower) + f"2022,{','.join(map(str, higher))}\n"
    assert read(rows).ghi == pytest.approx(GHI)
