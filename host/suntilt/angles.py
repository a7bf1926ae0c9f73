"""Tilts as people type them, and the way that a tilted panel faces."""

import re
from collections.abc import Mapping
from typing import Any

from suntilt.errors import SuntiltError
from suntilt.text import parse_number

_UNIT = re.compile(r"\s*(°|º|˚|deg(rees?)?)$", re.IGNORECASE)


def parse_degrees(text: str) -> float | None:
    """30.5, 30,5, 30° or 30 deg. None if it is no number."""
    return parse_number(_UNIT.sub("", text.strip()))


def require_degrees(name: str, text: str) -> float:
    if (degrees := parse_degrees(text)) is None:
        raise SuntiltError(f"{name} is {text[:30]!r}; it must be degrees, such as 30.5")
    return degrees


def facings(settings: Mapping[str, Any]) -> tuple[str, str]:
    """The nearest point of the compass at a positive tilt, and at a negative one."""
    if abs(settings["azimuth"]) > 45:
        return ("west", "east") if settings["azimuth"] > 0 else ("east", "west")
    return ("south", "north") if settings["latitude"] >= 0 else ("north", "south")
