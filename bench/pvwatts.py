"""What NREL's PVWatts 8 makes of a set of monthly tilts."""

import functools
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bench.sites import Skipped
from suntilt.reference.year import Array

LONE_PANEL = 0.01  # the least ground cover that it takes
ROWS = 0.3  # rows that shade each other


def gain_kwh_per_kw(path: Path, latitude: float, tilts: Sequence[float], cover: float) -> float:
    """Over its own best fixed tilt."""
    try:
        from PySAM import Pvwattsv8
    except ImportError:
        raise Skipped("PVWatts is missing; run `.venv/bin/pip install nrel-pysam`") from None
    model = Pvwattsv8.default("PVWattsNone")
    model.SolarResource.assign(
        {"solar_resource_file": str(path), "use_wf_albedo": 0, "albedo": [0.2] * 12}
    )
    # Standard modules on an open rack, with an inverter that never clips.
    model.SystemDesign.assign(
        {"system_capacity": 100, "module_type": 0, "array_type": 0, "gcr": cover}
        | {"losses": 14, "inv_eff": 96, "dc_ac_ratio": 1}
    )

    @functools.cache
    def by_month(tilt: float) -> Array:
        faces_south = (tilt >= 0) == (latitude >= 0)
        model.SystemDesign.assign({"tilt": abs(tilt), "azimuth": 180 * faces_south})
        model.execute()
        return np.array([kwh / 100 for kwh in model.Outputs.ac_monthly])

    best = round(0.8 * abs(latitude))
    for step in (8, 4, 2, 1):
        while (
            better := max((best, best - step, best + step), key=lambda t: by_month(t).sum())
        ) != best:
            best = better
    return float(
        sum(by_month(tilt)[month] for month, tilt in enumerate(tilts)) - by_month(best).sum()
    )
