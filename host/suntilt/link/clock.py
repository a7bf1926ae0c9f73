"""The board's clock against this computer's."""

import datetime
import time

from suntilt.errors import SuntiltError
from suntilt.link.console import Console

MAX_CLOCK_ERROR_S = 3600  # beyond this, a clock counts as wrong


def _now() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC)


def set_clock(console: Console) -> str:
    """Set it to UTC, and read it back. Returns what it then shows."""
    time.sleep(1 - _now().microsecond / 1e6)  # the DS3231 takes whole seconds
    shown = console.ask(f"clock {_now():%Y-%m-%dT%H:%M:%SZ}")["time"]
    error_s = clock_error_s(shown)
    if error_s is None or abs(error_s) > 10:
        raise SuntiltError("the clock did not keep the time it was given; run `suntilt doctor`")
    return str(shown)


def clock_error_s(shown: str | None) -> int | None:
    """How far ahead a time that the board has just reported is."""
    return (
        None
        if shown is None
        else round((datetime.datetime.fromisoformat(shown) - _now()).total_seconds() + 0.5)
    )
