"""Which pins of the original ESP32 can do which job."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

# Setting: (default, job). A part whose pin is None is not fitted.
PINS = {
    "sda_pin": (21, "bus"),
    "scl_pin": (22, "bus"),
    "servo_pin": (25, "power"),
    "servo_power_pin": (26, "power"),
    "bridge_a_pin": (32, "power"),
    "bridge_b_pin": (33, "power"),
    "storm_pin": (None, "wake"),
    "snow_pin": (None, "wake"),
    "battery_pin": (None, "analog"),
    "gps_rx_pin": (None, "input"),
    "gps_tx_pin": (None, "output"),
    "gps_power_pin": (None, "power"),
    "led_pin": (None, "output"),
}
MOTOR_PINS = {
    "servo": ("servo_pin", "servo_power_pin"),
    "linear": ("bridge_a_pin", "bridge_b_pin"),
}

_PLAIN = (4, 13, 16, 17, 18, 19, 21, 22, 23, 25, 26, 27, 32, 33)
_INPUT_ONLY = (34, 35, 36, 39)
USABLE = {
    "power": _PLAIN,
    "bus": _PLAIN + (5, 14, 15),
    "output": _PLAIN + (2, 5, 14, 15),
    "input": _PLAIN + _INPUT_ONLY,
    "wake": (4, 13, 25, 26, 27, 32, 33) + _INPUT_ONLY,
    "analog": (32, 33) + _INPUT_ONLY,
}


def in_use(settings: "Mapping[str, Any]") -> list[str]:
    """The names of the pins that are wired. Those of the actuator that is not fitted are free."""
    idle = MOTOR_PINS["linear" if settings["actuator"] == "servo" else "servo"]
    return [name for name in sorted(PINS) if settings[name] is not None and name not in idle]


def objection(pin: int, job: str) -> str | None:
    """Why this pin cannot do this job, or None if it can."""
    if pin in USABLE[job]:
        return None
    if pin in (1, 3):
        return "carries the serial console"
    if 6 <= pin <= 11:
        return "is wired to the flash chip"
    if pin in (0, 2, 5, 12, 14, 15):
        return "is read or driven while the chip boots"
    if pin in _INPUT_ONLY:
        return "is input-only"
    if pin in _PLAIN:
        return "cannot wake the chip" if job == "wake" else "is not on ADC1"
    return "is not on an ESP32 module"
