"""Every method and rule's monthly tilts for one site."""

import numpy as np

from suntilt.reference import METHODS, plan
from suntilt.reference.climate import Climate
from suntilt.reference.mount import Mount
from suntilt.reference.rules import RULES
from suntilt.reference.year import Array


def monthly_tilts(climate: Climate, mount: Mount) -> dict[str, Array]:
    """By name, within the mount's range. All see the same twelve means."""
    tilts = {name: np.array(plan(climate, mount, name).monthly_tilt) for name in METHODS}
    for name, rule in RULES.items():
        tilts[name] = np.clip(rule(climate), mount.min_tilt, mount.max_tilt)
    return tilts
