"""Tables with a row for each hour or less."""

import datetime
import random

import pytest

from suntilt.errors import SuntiltError
from tests.replies import hourly_rows, read, workbook
from tests.support import DHI, GHI

ROWS = hourly_rows()
HOUR = datetime.timedelta(hours=1)
# The headings, and a time's cells
SPELLINGS = [
    ("time", "{:%Y-%m-%d %H:%M}".format),
    ("period_end", "{:%Y-%m-%dT%H:%M:%S}.0000000Z".format),
    ("", "{:%Y-%m-%d %H:%M:%S}+05:45".format),
    ("Zeitstempel", "{:%d.%m.%Y %H:%M}".format),
    ("Aika", lambda t: f"{t.day}.{t.month}.{t.year} {t.hour}.00"),
    ("Date", "{:%d/%m/%y %H:%M}".format),
    ("Date", lambda t: f"{t.month}/{t.day}/{t.year} {t:%I:%M %p}"),
    ("Date", "{:%d-%b-%Y %Hh%M}".format),
    ("Date", "{:%a %d %B %Y %H:%M}".format),
    ("Time stamp", "{:%b %d %I:%M %p}".format),
    ("日時", lambda t: f"{t.year}/{t.month}/{t.day} {t.hour}:00"),
    ("time", "{:%Y%m%d:%H10}".format),
    ("time", "{:%Y%m%d%H}".format),
    ("time", lambda t: str(int(t.replace(tzinfo=datetime.UTC).timestamp()))),
    ("time", lambda t: f"{(t - datetime.datetime(1899, 12, 30)) / HOUR / 24:.6f}"),
    ("Date|Time", "{0:%m/%d/%Y}|{0:%H:%M}".format),
    ("Time|Date", "{0:%H:%M:%S}|{0:%Y-%m-%d}".format),
    ("Date|MST", lambda t: f"{t:%Y-%m-%d}|{t.hour + 1}:00"),
    ("Data|Hora UTC", "{0:%Y/%m/%d}|{0:%H}00 UTC".format),
    ("Year|Month|Day|Hour", lambda t: f"{t.year}|{t.month}|{t.day}|{t.hour + 1}"),
    ("Month|Day|Hour|Minute", lambda t: f"{t.month}|{t.day}|{t.hour}|30"),
    ("Year|DOY|Time", lambda t: f"{t:%Y|%j}|{t.hour * 100}"),
    ("m|dm|h", lambda t: f"{t.month}|{t.day}|{t.hour + 1}"),
]
TITLES = ["", "Roof logger\n\n", "Roof logger|2023\nExported|01.02.2024\n", "# made by hand\n"]


def table(heading, rows):
    return "\n".join([heading, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize("seed", range(len(SPELLINGS)))
def test_each_way_of_saving_it_reads_the_same(seed):
    rng, (heading, spell) = random.Random(seed), SPELLINGS[seed]
    delimiter, point = [",.", ";,", "\t.", ";.", "\t,"][seed % 5]
    names = rng.choice(["GHI (W/m²)|DHI (W/m²)", "ghi|dhi", "Global [Wh/m2]|Diffuse [Wh/m2]"])
    lines = [f"{spell(time)}|{f'{g}|{d}'.replace('.', point)}" for time, g, d in ROWS]
    text = f"{TITLES[seed % 4]}{heading}|{names}\n" + "\n".join(lines[:: rng.choice([1, 1, -1])])
    text = text.replace("|", delimiter).replace("\n", rng.choice(["\n", "\r\n"]))
    encodings = ["utf-8", "utf-8-sig", "utf-16", "cp1252" if heading.isascii() else "utf-32"]
    climate = read(text.encode(rng.choice(encodings)))
    assert [*climate.ghi, *climate.dhi] == pytest.approx(GHI + DHI, abs=1e-4)


@pytest.mark.parametrize(
    "line", ['{},{},"a, b"', '"{}","{}",""', '{},{},"two\nlines"', "{} , {} ,", "{},{}", "\n{},{},"]
)
def test_odd_lines_far_down_are_read_and_counted(line):
    lines = [f"{time},{g}," for time, g, _ in ROWS]
    lines[5798:5802] = [line.format(time, g) for time, g, _ in ROWS[5798:5802]]
    text = "\n".join(["time,ghi,remark", *lines])
    assert read(text).ghi == pytest.approx(GHI, abs=1e-4)
    with pytest.raises(SuntiltError, match=f"line {text.count(chr(10)) + 2}: ghi is 'dark'"):
        read(f"{text}\n2024-01-01 00:00,dark,")


def test_a_workbook_gives_the_plan_of_the_clean_file(cli, tmp_path):
    (tmp_path / "clean.csv").write_text(table("time,ghi,dhi", ROWS))
    rows = [[time.date(), time.time(), g, d] for time, g, d in ROWS]
    (tmp_path / "a.xlsx").write_bytes(workbook([["Roof"], ["Date", "Time", "GHI", "DHI"], *rows]))
    clean, saved = (
        cli("plan", "--data", name, "--lat", 27.7, "--json").json
        for name in ("clean.csv", "a.xlsx")
    )
    assert saved["monthly_tilt"] == clean["monthly_tilt"]


@pytest.mark.parametrize(
    ("unit", "scale"), [("W/m2", 1), ("Wh/m2", 1 / 3), ("J/cm2", 0.12), ("MJ/m2/hr", 0.0036)]
)
def test_an_energy_is_that_of_its_own_interval(unit, scale):
    rows = [(time + HOUR * n / 3, g * scale) for time, g, _ in ROWS for n in range(3)]
    assert read(table(f"time,ghi ({unit})", rows)).ghi == pytest.approx(GHI, abs=1e-4)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda time, watts: watts or None,  # no rows at night
        lambda time, watts: watts or "",
        lambda time, watts: watts or -3.2,
        lambda time, watts: None if time.day < 10 and 9 < time.hour < 15 else watts,
        lambda time, watts: 999.9 if time.day == 5 else watts,
        lambda time, watts: 9999 if time.day == 5 else watts,
    ],
    ids=["nights", "blanks", "offset", "middays", "999.9", "9999"],
)
def test_gaps_and_faults_favour_no_hour(spoil):
    rows = [(time, value) for time, g, _ in ROWS if (value := spoil(time, g)) is not None]
    climate = read(table("time,ghi", rows))
    assert climate.ghi == pytest.approx(GHI, abs=1e-4)
    assert "global from 'ghi'" in climate.source


def test_summer_time_may_repeat_an_hour_and_thousands_may_be_marked():
    rows = [(time, f'"{round(g * 1.2):,}"') for time, g, _ in [*ROWS[:7000], *ROWS[6999:]]]
    assert read(table("time,ghi", rows)).ghi == pytest.approx([g * 1.2 for g in GHI], abs=0.01)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (lambda: [row for row in ROWS if 9 <= row[0].hour <= 15], "all its hours of daylight"),
        (lambda: [row for row in ROWS if row[0].month != 3 or not row[1]], "March missing"),
        (lambda: ROWS[::6], "every 6 hours"),
        (lambda: ROWS + ROWS, "line 8762: the time 1 Jan 2023 00:00 is repeated"),
        (lambda: [(t, g * 0.36, d * 0.36) for t, g, d in ROWS], "too dim.*J/cm2"),
        (lambda: [(t, g * 3.6, d * 3.6) for t, g, d in ROWS], "kJ/m2"),
    ],
    ids=range(6),
)
def test_what_would_give_a_wrong_day_is_refused(rows, message):
    with pytest.raises(SuntiltError, match=message):
        read(table("time,ghi,dhi", rows()))
