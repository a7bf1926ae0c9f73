"""`doctor --board`: what the simulator assumes of the chip, measured on this one."""

import contextlib
import math
from typing import Any

from suntilt.link.console import Console, Refused, Restarted
from suntilt.link.doctor import Finding
from suntilt.text import printable
from tiltfw.settings.pins import MOTOR_PINS
from tiltsim.esp32 import costs
from tiltsim.esp32.model import WROOM

_TRIAL_MS = 1600  # longer than a hang leaves the motor on
_STILL_G = math.radians(0.25)


def examine_chip(console: Console) -> list[Finding]:
    console.refuse_first_release()
    watchdog = _watchdog(console)  # first, since the boot that follows it is the one timed
    found = console.ask("selftest", timeout_s=30)
    rows = [
        ("chip", printable(found["chip"]), WROOM.machine),
        ("build", printable(found["build"]), "MicroPython 1.23 to 1.29"),
        ("boot", f"{found['boot_ms'] / 1000:.1f} s to the console", f"{costs.CONSOLE_S} s"),
        ("heap", f"{found['free_bytes'] // 1000} kB free", f"{costs.FREE_HEAP_KB} kB"),
        ("yearly target", f"{found['target_ms'] / 1000:.2f} s", f"{costs.TARGET_S} s"),
    ]
    return [
        *(Finding(part, None, f"{seen}; assumed {ours}") for part, seen, ours in rows),
        watchdog,
    ]


def _watchdog(console: Console) -> Finding:
    part, settings = "watchdog reset", console.settings()
    is_servo = settings["actuator"] == "servo"
    try:
        if not is_servo and _has_power(console):  # a servo gets no pulse, so it stays still
            return Finding(part, None, "not tried, since the motor runs; take out its fuse")
        with contextlib.suppress(Restarted):
            console.ask("selftest watchdog", timeout_s=30)
    except Refused as error:
        return Finding(part, None, f"not tried: {error}")
    console.wake(is_booting=True)
    found: dict[str, Any] = console.ask("selftest", timeout_s=30)
    if not (found["was_hung"] and found["high_pins"]):
        return Finding(part, False, "the board did not report one; run `suntilt flash`")
    pin = settings[MOTOR_PINS[settings["actuator"]][is_servo]]
    active_low = not is_servo and settings["driver_active_low"]
    was_on, is_on = ((pin in high) != active_low for high in found["high_pins"])
    on, off = ("low", "high") if active_low else ("high", "low")
    detail = (
        f"GPIO {pin} was {on if was_on else off} as main.py began, then {on if is_on else off}; "
        f"assumed {on}, then {off}"
    )
    return Finding(part, not is_on, detail + ". Fit its 10 kΩ resistor" * is_on)


def _has_power(console: Console) -> bool:
    """It pushes the other way from the test, so that with the fuse in, that only undoes this."""
    before, after = (console.ask(f"jog {ms}")["g"] for ms in (0, -_TRIAL_MS))
    return math.dist(before, after) > _STILL_G
