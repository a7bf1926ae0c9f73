"""Our monthly tilts beside NASA POWER's own: `python -m bench.nasa_angles FILE`.

FILE is a JSON climatology with the SI_TILTED parameters.
"""

import json
import sys
from pathlib import Path

import numpy as np

from bench.report import markdown_table
from suntilt.readers import read_climate
from suntilt.reference import plan
from suntilt.reference.climate import MONTH_NAMES
from suntilt.reference.energy import energy_at
from suntilt.reference.year import MONTH_OF_DAY


def report(path: Path) -> str:
    angles = json.loads(path.read_bytes())["properties"]["parameter"]["SI_TILTED_AVG_OPTIMAL_ANG"]
    climate = read_climate(path)
    theirs = np.array([angles[month.upper()] for month in MONTH_NAMES])
    ours = np.array(plan(climate).monthly_tilt)
    rows = [
        [name, *(f"{tilt:.1f}" for tilt in tilts)]
        for name, tilts in (
            ("NASA", theirs),
            ("suntilt", ours),
            ("`--method shakya`", plan(climate, method="shakya").monthly_tilt),
        )
    ]
    kwh = [energy_at(climate, tilts[MONTH_OF_DAY]).sum() for tilts in (theirs, ours)]
    return (
        f"{markdown_table(['', *MONTH_NAMES], rows)}\n\n"
        f"Ours are {(ours - theirs).mean():+.1f}° from NASA's on average. By our model, "
        f"NASA's collect {1 - kwh[0] / kwh[1]:.2%} less."
    )


if __name__ == "__main__":
    print(report(Path(sys.argv[1])))
