"""The firmware's tilts against the reference's, from pole to pole."""

import random
from concurrent.futures import ProcessPoolExecutor

from bench.climates import random_settings
from bench.interpreters import in_double, in_single, on_micropython
from bench.report import Figures, markdown_table
from suntilt.scoring.agreement import Agreement, compare_tilts

_ARITHMETICS = {
    "Double precision": in_double,
    "Single precision": in_single,
    "Real MicroPython": on_micropython,
}


def _at(latitude: int) -> list[list[Agreement]]:
    settings = random_settings(random.Random(latitude), latitude)
    return [
        list(compare_tilts(settings, tilts(settings)).values()) for tilts in _ARITHMETICS.values()
    ]


def measure() -> Figures:
    with ProcessPoolExecutor() as pool:
        sites = list(pool.map(_at, range(-89, 90)))
    rows, misses = [], []
    for index, name in enumerate(_ARITHMETICS):
        results = [result for site in sites for result in site[index]]
        agreeing = sum(all(result.agrees for result in site[index]) for site in sites)
        error, loss = (
            max(r.max_tilt_error for r in results),
            max(r.max_energy_loss_percent for r in results),
        )
        rows.append([name, f"{agreeing} of {len(sites)}", f"{error:.2f}°", f"{loss:.4f}%"])
        misses += [name] * (agreeing < len(sites))
    return Figures(
        markdown_table(["", "Sites that agree", "Largest tilt error", "Largest energy loss"], rows),
        misses,
    )
