"""Units of insolation, and the way from each to kWh/m²/day."""

import re
from typing import NamedTuple

from suntilt.errors import SuntiltError
from suntilt.text import fold

# Name: (pattern, kWh/m² in one of it)
_ENERGIES = {
    "kWh/m²": (r"kw ?[-.·*]?h(?:rs?|ours?)?|psh|peak sun", 1.0),
    "Wh/m²": (r"w ?[-.·*]?h(?:rs?|ours?)?", 1e-3),
    "MJ/m²": (r"mj", 1 / 3.6),
    "kJ/m²": (r"kj", 1 / 3600),
    "J/cm²": (r"j ?/? ?cm", 1 / 360),
    "langley": (r"ly|langleys?|cal ?/? ?cm", 0.011622),
    "Btu/ft²": (r"btu", 0.0031546),
    # A mean power is a day's energy over 24 hours.
    "kW/m²": (r"kw ?/? ?m", 24.0),
    "W/m²": (r"w ?/? ?m|watts?", 0.024),
}
_POWERS = ("kW/m²", "W/m²")
_PER_DAY = re.compile(r"(?<![a-z])(d|days?|daily|tag|jour|j|dia|giorno|dag)(?![a-z/])")
_PER_MONTH = re.compile(
    r"(/ ?|per |[.·*] ?|\d ?)(mo|mon|mth|month|monat|mois|mes|mese)\b|monthly (total|sum)"
)


class Unit(NamedTuple):
    energy: str
    period: str | None = None  # "day", "month", or None where the text does not say

    @property
    def kwh(self) -> float:
        return _ENERGIES[self.energy][1]

    def __str__(self) -> str:
        return self.energy if self.energy in _POWERS else f"{self.energy}/{self.period}"


STANDARD = Unit("kWh/m²", "day")
COMMON = (
    STANDARD,
    Unit("MJ/m²", "day"),
    Unit("kWh/m²", "month"),
    Unit("W/m²", "day"),
    Unit("MJ/m²", "month"),
    Unit("Wh/m²", "day"),
    Unit("Wh/m²", "month"),
)


def find_unit(text: str) -> Unit | None:
    """The unit that a heading or a title names, if any."""
    text = fold(text).replace("_", " ")
    for energy, (pattern, _) in _ENERGIES.items():
        if match := re.search(rf"(?<![a-z])({pattern})(?![a-ln-z])", text):
            if energy in _POWERS:
                return Unit(energy, "day")
            # What follows the unit outranks the words before it.
            return Unit(energy, find_period(text[match.end() :]) or find_period(text))
    return None


def find_period(text: str) -> str | None:
    text = fold(text)
    return "month" if _PER_MONTH.search(text) else "day" if _PER_DAY.search(text) else None


def parse_unit(text: str) -> Unit:
    """The value of --units."""
    unit = find_unit(text)
    if unit is None:
        allowed = ", ".join(as_option(unit) for unit in COMMON)
        raise SuntiltError(f"units is {text!r}; it must be one of {allowed}")
    return unit


def as_option(unit: Unit) -> str:
    return str(unit).replace("²", "2")
