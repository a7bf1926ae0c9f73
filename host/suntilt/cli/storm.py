"""`suntilt storm`: send a storm warning through the broker, or end one."""

import datetime
import re
from typing import Annotated

import typer

from suntilt.cli import options, remote
from suntilt.errors import SuntiltError
from tiltfw.station.storm_warning import LONGEST_WARNING_S

_UNITS = {"m": 60, "min": 60, "minute": 60, "h": 3600, "hour": 3600, "d": 86400, "day": 86400}


def storm(
    end: Annotated[
        str, typer.Argument(help="When it ends: a length such as 6h, a date and time, or off.")
    ],
    mqtt: remote.Mqtt = None,
    board: remote.BoardId = None,
    config: remote.Config = None,
    json: options.Json = False,
) -> None:
    """Send a storm warning through the broker, so that the panel stows until it ends."""
    message = "off"
    if end.strip().lower() != "off":
        message = f"{parse_end(end, datetime.datetime.now(datetime.UTC)):%Y-%m-%dT%H:%M:%SZ}"
    remote.warning(remote.Way(mqtt or "", board, config), message, json)


def parse_end(text: str, now: datetime.datetime) -> datetime.datetime:
    """In UTC. A time without a zone is this computer's local time."""
    typed = text.strip().lower().replace(",", ".")
    length = re.fullmatch(r"(\d+\.?\d*) ?(m|min|minute|h|hour|d|day)s?", typed)
    try:
        if length:
            end = now + datetime.timedelta(seconds=float(length[1]) * _UNITS[length[2]])
        elif re.fullmatch(r"\d{10}(\.\d*)?", typed):
            end = datetime.datetime.fromtimestamp(float(typed), datetime.UTC)
        else:
            end = datetime.datetime.fromisoformat(typed.upper()).astimezone(datetime.UTC)
    except (ValueError, OverflowError):
        raise SuntiltError(
            f"{text!r} is not the end of a warning; give a length such as 6h, "
            "a time such as 2030-06-21T18:00, or off"
        ) from None
    if not 0 < (end - now).total_seconds() <= LONGEST_WARNING_S:
        raise SuntiltError(
            f"a warning must end within the next three days, and not at {end:%Y-%m-%d %H:%M} UTC"
        )
    return end
