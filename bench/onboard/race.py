"""Runs on MicroPython: the firmware's targets, timed beside a plain search."""

import gc
import time
from math import acos, cos, pi, radians, sin, tan

from tiltfw.common import dates
from tiltfw.sun import schedule, tracking

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.settings.schema import Settings

gc.threshold(-1)  # the firmware's setting suits the board's small heap, and would swamp these times


def plain_search(values: "Settings") -> list[int]:
    """Karkee's method: 91 tilts by 365 days, for the best of each month."""
    phi, ghi, dhi = radians(values["latitude"]), values["ghi"], values["dhi"]
    best = [(0.0, 0)] * 12
    for tilt in range(91):
        beta = radians(tilt)
        sky, ground = (1 + cos(beta)) / 2, 0.2 * (1 - cos(beta)) / 2
        for month in range(12):
            kwh = 0.0
            for day in range(dates.DAYS_BEFORE[month] + 1, dates.DAYS_BEFORE[month + 1] + 1):
                delta = radians(23.5) * sin(2 * pi * (284 + day) / 365)
                sunset = acos(-tan(phi) * tan(delta))
                own = min(sunset, acos(max(-1, min(1, -tan(phi - beta) * tan(delta)))))
                tilted = cos(phi - beta) * cos(delta) * sin(own) + own * sin(phi - beta) * sin(
                    delta
                )
                flat = cos(phi) * cos(delta) * sin(sunset) + sunset * sin(phi) * sin(delta)
                kwh += (
                    (ghi[month] - dhi[month]) * tilted / flat
                    + dhi[month] * sky
                    + ghi[month] * ground
                )
            best[month] = max(best[month], (kwh, tilt))
    return [tilt for _, tilt in best]


def _microseconds(work: "Callable[[], object]", repeats: int) -> float:
    started = time.ticks_us()
    for _ in range(repeats):
        work()
    return time.ticks_diff(time.ticks_us(), started) / repeats


def race(values: "Settings") -> dict[str, float]:
    """How many times faster each is. Every timing is the best of five, taken in turns."""

    def year() -> None:
        for day in dates.DAYS_BEFORE[1:]:
            schedule.target(values, "monthly", day)

    def every_mode() -> None:
        year()
        for mode, day in (("seasonal", 1), ("seasonal", 180), ("yearly", 1)):
            schedule.target(values, mode, day)

    def target(mode: str, day: int) -> "Callable[[], object]":
        return lambda: schedule.target(values, mode, day)

    entries: list[tuple[str, Callable[[], object], int]] = [
        ("search", lambda: plain_search(values), 1),
        ("year", year, 10),
        ("every mode", every_mode, 5),
    ]
    for mode in ("monthly", "daily"):
        entries += [(mode, target(mode, day + 15), 50) for day in dates.DAYS_BEFORE[:12]]
    rounds = [[_microseconds(work, repeats) for _, work, repeats in entries] for _ in range(5)]
    slowest: dict[str, float] = {}
    for (name, _, _), timings in zip(entries, zip(*rounds)):
        slowest[name] = max(slowest.get(name, 0), min(timings))
    return {name: slowest["search"] / slowest[name] for name in slowest}


def slowest_step_ms(values: "Settings") -> float:
    """After sunset, when the next change is tomorrow's, and two days have to be planned."""

    def at_dusk(month: int) -> "Callable[[], object]":
        now = dates.to_seconds(2027, month, 15, 22, 0, 0) - int(240 * values["longitude"])
        return lambda: tracking.step(values, now)

    return max(min(_microseconds(at_dusk(m), 3) for _ in range(5)) for m in range(1, 13)) / 1000
