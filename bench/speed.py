"""How fast the firmware's arithmetic, the simulator and the commands are."""

import os
import subprocess
import sys
import time

from bench.interpreters import call_on_micropython
from bench.report import Figures, against_targets
from suntilt.config.source import Source
from suntilt.published.sites import site_climate

_HOURLY_YEAR = (
    "simulate --site new-delhi --mode hourly --actuator linear "
    "--facing W --min-tilt -45 --max-tilt 45"
)
_RIDGE = [28 * (90 <= bearing <= 270) for bearing in range(0, 360, 5)]


def _process_s(*arguments: str, count: int = 9) -> float:
    """The fastest of some whole processes, since a shared machine only ever adds time. They keep
    their bytecode, as an installed tool does."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    times = []
    for _ in range(count):
        started = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "suntilt", *arguments],
            check=True,
            capture_output=True,
            env=environment,
        )
        times.append(time.perf_counter() - started)
    return min(times)


def measure() -> Figures:
    settings = Source(site_climate("kathmandu", "karkee"), {}).settings
    faster = call_on_micropython("race", "race", settings)
    wider = call_on_micropython("race", "race", settings | {"min_tilt": -90, "azimuth": 30})
    shaded = call_on_micropython("race", "race", settings | {"horizon": _RIDGE})
    tracking = settings | {"azimuth": 90, "min_tilt": -60, "max_tilt": 60}
    step_ms, shaded_step_ms = (
        call_on_micropython("race", "slowest_step_ms", tracking | {"horizon": horizon})
        for horizon in (None, _RIDGE)
    )
    year_s, plan_s = (
        _process_s(command, "--site", "kathmandu") for command in ("simulate", "plan")
    )
    hourly_s = _process_s(*_HOURLY_YEAR.split(), count=1)
    races = (
        ("A monthly target, slowest month", "monthly", 200),
        ("A daily target, slowest month", "daily", 200),
        ("A year's plan: twelve monthly targets", "year", 20),
    )
    return against_targets(
        [
            *(
                (what, f"{faster[key]:.0f}× faster", f"{goal}×", faster[key] >= goal)
                for what, key, goal in races
            ),
            (
                "That plan with two seasons and the year as well",
                f"{faster['every mode']:.0f}× faster",
                "",
                True,
            ),
            (
                "A monthly target, from −90° to 90° and turned 30°",
                f"{wider['monthly']:.0f}× faster",
                "",
                True,
            ),
            ("A monthly target behind the ridge", f"{shaded['monthly']:.0f}× faster", "", True),
            ("The slowest step of hourly mode", f"{step_ms:.1f} ms", "10 ms", step_ms < 10),
            ("The same behind the ridge", f"{shaded_step_ms:.1f} ms", "10 ms", shaded_step_ms < 10),
            ("`suntilt simulate --site kathmandu`", f"{year_s:.1f} s", "5 s", year_s < 5),
            ("An hourly year at New Delhi, simulated", f"{hourly_s:.0f} s", "", True),
            ("`suntilt plan --site kathmandu`", f"{plan_s:.2f} s", "0.5 s", plan_s < 0.5),
        ]
    )
