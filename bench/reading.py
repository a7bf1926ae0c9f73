"""The time and memory that reading a large table takes."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from bench.report import Figures, against_targets

ROWS = 2_000_000
TARGET_S, TARGET_MB = 15, 600
_KWH = 5.0  # a day, on average, in every table
# The peak that Linux hands on to a child is its parent's, so this one is read from /proc there.
_PLAN = """
import pathlib, re, resource, sys, time
from suntilt.cli.app import run
status = run(["plan", "--json", "--lat", "0", "--data", sys.argv[1]])
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
if sys.platform == "linux":
    said = pathlib.Path("/proc/self/status").read_text()
    peak = 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", said)[1])
print(time.process_time(), peak)
sys.exit(status)
"""


def _days(count: int) -> str:
    days = np.datetime_as_string(np.datetime64("1900-01-01") + np.arange(count))
    kwh = np.random.default_rng(0).uniform(0.5, 1.5, count) * _KWH
    return "date,ghi\n" + "".join(f"{day},{x:.1f}\n" for day, x in zip(days, kwh, strict=True))


def _minutes(count: int) -> str:
    """As a German logger writes them."""
    minute = np.arange(count)
    times = np.datetime_as_string(np.datetime64("2020-01-01T00:00") + minute)
    bell = np.maximum(0, -np.cos(2 * np.pi * minute / 1440)) * np.pi * _KWH * 1000 / 24
    watts = bell * np.random.default_rng(0).uniform(0.5, 1.5, count)
    figures = (f"{w:.2f};{w / 3:.2f}\n".replace(".", ",") for w in watts)
    rows = (
        f"{t[8:10]}.{t[5:7]}.{t[:4]};{t[11:]};{cells}"
        for t, cells in zip(times, figures, strict=True)
    )
    return "Datum;Zeit;Globalstrahlung (W/m²);Diffusstrahlung (W/m²)\n" + "".join(rows)


def _cost(table: Callable[[int], str], count: int) -> tuple[float, float, float]:
    """CPU seconds and peak MB of a whole `suntilt plan`, and the file's MB."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.csv")
        path.write_text(table(count), "utf-8")
        command = [sys.executable, "-c", _PLAN, str(path)]
        plan, cost = subprocess.check_output(command, text=True).splitlines()
        size = path.stat().st_size
    if not np.allclose(json.loads(plan)["ghi"], _KWH, rtol=0.02):
        raise SystemExit(f"a table of {_KWH} kWh/m²/day was read as {json.loads(plan)['ghi']}")
    seconds, peak = map(float, cost.split())
    return seconds, peak / 1e6, size / 1e6


def measure() -> Figures:
    rows = []
    for what, table in (
        ("days", _days),
        ("minutes, in four columns with decimal commas", _minutes),
    ):
        seconds, peak_mb, size_mb = _cost(table, ROWS)
        rows.append(
            (
                f"Two million {what} ({size_mb:.0f} MB)",
                f"{seconds:.1f} s, {peak_mb:.0f} MB",
                f"{TARGET_S} s, {TARGET_MB} MB",
                seconds < TARGET_S and peak_mb < TARGET_MB,
            )
        )
    return against_targets(rows)
