"""Months as people write them: numbers, names or dates."""

import datetime
import re

from suntilt.errors import SuntiltError
from suntilt.readers.records import When
from suntilt.text import fold, parse_number

# English, German, French, Spanish, Italian, Portuguese and Dutch
_NAMES = (
    "january januar janvier enero gennaio janeiro januari janner",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_BY_PREFIX = {
    name[:length]: month
    for month, names in enumerate(_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_SUMMARY = re.compile(
    r"ann|year|total|mean|av[eg]|sum|jahr|mittel|moy|prom|media|all\b|m(in|ax)|source"
)
_SPREADSHEET_DAY_0 = datetime.date(1899, 12, 30)


def is_summary(text: str) -> bool:
    """Whether this labels an annual row or the like."""
    return bool(_SUMMARY.search(fold(text)))


def parse_months(texts: list[str]) -> list[When | None]:
    """A column of labels. 01/02/2024 is settled by the column: months run, days need not."""
    day_first = [_parse(text, True) for text in texts]
    if not any(re.match(r"\s*\d\d?([./-]\d\d?[./-]\d|[/-]\d\d?$)", text) for text in texts):
        return day_first
    month_first = [_parse(text, False) for text in texts]

    def fit(whens: list[When | None]) -> tuple[int, int]:
        return sum(when is not None for when in whens), len({when.month for when in whens if when})

    # Under twelve labels cannot fill a year either way, and are refused as too few.
    if len(texts) >= 12 and day_first != month_first and fit(day_first) == fit(month_first):
        raise SuntiltError(
            "has dates that may be day-first or month-first; write them as YYYY-MM-DD"
        )
    return max(day_first, month_first, key=fit)


def _parse(text: str, day_first: bool) -> When | None:
    text = re.sub(r"[t ]\d\d?:\d\d.*", "", fold(text)).strip("'\" ")
    number = parse_number(text)
    if number is not None and number.is_integer():
        return _from_number(int(number))
    if len(text) > 30:
        return None
    words = re.findall(r"[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    digits = re.findall(r"\d+", text)
    numbers = [int(part) for part in digits]
    year = next((int(part) for part in digits if len(part) == 4), None)
    if words:
        month = _BY_PREFIX.get(words[0]) if len(words) == 1 else None
        if month and len(numbers) == 2:  # 15 Jan 2024, 15-Jan-24
            day = next(n for n in numbers if n != year) if numbers[0] != numbers[1] else numbers[0]
            return _checked(month, year or _full_year(numbers[1]), day)
        if month and len(numbers) == 1 and not year and text[0].isalpha():  # Jan-24
            return When(month, _full_year(numbers[0]))
        return When(month, year) if month and len(numbers) < 2 else None
    if len(numbers) == 3 and len(digits[0]) == 4:
        return _checked(numbers[1], year, numbers[2])
    if len(numbers) == 3:
        day, month = numbers[:2] if day_first else numbers[1::-1]
        return _checked(month, year or _full_year(numbers[2]), day)
    if len(numbers) == 2 and year:
        return _checked(numbers[len(digits[0]) == 4], year)
    if len(numbers) == 2 and number is None:  # 1/23 or 15/1: the other is a day or a year
        return _checked(numbers[day_first])
    return None


def _from_number(number: int) -> When | None:
    if 20_000 < number < 80_000:  # a date in a cell that has lost its format
        date = _SPREADSHEET_DAY_0 + datetime.timedelta(number)
        return When(date.month, date.year, date.day)
    if 1900_00 < number < 2200_00:
        return _checked(number % 100, number // 100)
    if 1900_00_00 < number < 2200_00_00:
        return _checked(number // 100 % 100, number // 10_000, number % 100)
    return _checked(number)


def _full_year(two_digits: int) -> int:
    return two_digits + (2000 if two_digits < 70 else 1900)


def _checked(month: int, year: int | None = None, day: int | None = None) -> When | None:
    try:
        datetime.date(year or 2000, month, 1 if day is None else day)
    except (ValueError, OverflowError):
        return None
    return When(month, year, day)
