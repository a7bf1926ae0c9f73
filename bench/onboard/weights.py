"""Runs on MicroPython: the heap that a year's sunlight takes while its tilt is searched for."""

import gc

from tiltfw.common.dates import DAYS_BEFORE
from tiltfw.sun.light import Light

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.settings.schema import Settings


def light_bytes(values: "Settings") -> int:
    gc.collect()
    before = gc.mem_alloc()
    light = Light(values["latitude"], values["azimuth"], values["albedo"])
    for month in range(12):
        light.add(month, DAYS_BEFORE[month] + 1, DAYS_BEFORE[month + 1], values["ghi"][month], None)
    gc.collect()
    return (gc.mem_alloc() - before) * (light.flat_kwh > 0)
