"""The troubles that can be put into the world."""

from dataclasses import dataclass

FAULTS = {
    "jam": "the mount cannot move",
    "slip": "the panel is forced 8° out of place, once",
    "reversed": "the motor turns the wrong way",
    "runaway": "the motor runs away whenever it has power",
    "sensor-dead": "the accelerometer does not answer",
    "sensor-frozen": "the accelerometer repeats its last sample",
    "sensor-absurd": "the accelerometer hangs loose on its wires",
    "bus-stuck": "SDA is shorted to ground",
    "bus-glitch": "a chip holds SDA low until it is clocked, once",
    "clock-lost": "the DS3231 has stopped; it is set again when the fault ends",
    "power-cut": "the power fails for a minute, once: during a move, or else at noon",
    "brownout": "the motor's starting current resets the board",
    "low-battery": "the battery is at 11.2 V",
    "storm": "the storm contact closes, with lulls, and the panel sways",
    "wind": "the panel sways, without the storm contact closing",
    "snow": "the snow contact closes",
    "gps-no-fix": "the GPS sees no satellites",
    "crash": "reading the sensor raises MemoryError while the motor runs",
    "hang": "reading the sensor never returns while the motor runs",
}
ONCE = ("slip", "power-cut", "bus-glitch")


@dataclass(frozen=True)
class Injection:
    """In force from `start_s` until `end_s`, in seconds since 2000."""

    name: str
    start_s: float
    end_s: float = float("inf")
