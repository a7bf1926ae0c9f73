"""suntilt.toml: the board's settings, with a few that only the desktop uses."""

import json
import textwrap
import tomllib
from pathlib import Path
from typing import Any

from suntilt.errors import SuntiltError, naming
from suntilt.text import (
    decode,
    nearest,
    parse_latitude,
    parse_longitude,
    parse_number,
    printable,
    read_bytes,
)
from tiltfw import settings as schema
from tiltfw.pins import PINS

FILE_NAME = "suntilt.toml"
FORMAT = 1
DESKTOP_DEFAULTS = {"name": "", "source": "", "panel_watts": 400}

# Section: {key: (what it is, an example where it has no default)}
SECTIONS: dict[str, dict[str, tuple[str, object]]] = {
    "site": {
        "name": ("A name for reports.", "Home"),
        "source": ("Where the insolation figures come from.", "NASA POWER"),
        "latitude": ("Degrees, north positive.", 27.7),
        "longitude": ("Degrees, east positive. A GPS uses it to tell that it has moved.", 85.3),
        "ghi": (
            "Global horizontal kWh/m2/day, January first. Without it, clearness is 0.5.",
            [5] * 12,
        ),
        "dhi": ("Diffuse horizontal kWh/m2/day. Without it, diffuse is estimated.", [2] * 12),
        "albedo": ("The share of light that the ground reflects.", None),
        "panel_watts": ("The panel's rated power, for reports.", None),
    },
    "schedule": {
        "mode": ("How often to re-tilt.", None),
        "seasons": ('For seasonal mode: 2, 4, or start dates such as ["04-01", "10-01"].', None),
        "season_tilts": ("A tilt for each season, in place of the computed ones.", [10, 50]),
    },
    "mount": {
        "min_tilt": ("Lowest tilt. Measure it, and stay 3 degrees clear of the end stop.", None),
        "max_tilt": ("Highest tilt, likewise.", None),
        "azimuth": ("Degrees that the panel is turned from the equator, west positive.", None),
        "stow_tilt": ("The tilt for storms. Without it, the flattest.", 10),
        "deadband": ("Degrees of error that start a move.", None),
        "calm_minutes": ("How long a storm or snow contact must stay open before leaving.", None),
    },
    "parts": {
        "actuator": ("What moves the mount.", None),
        "sensor": ("The accelerometer.", None),
        "sensor_address": ("Without it, 0x69 for the MPU-6050 and 0x53 for the ADXL345.", 0x69),
        "clock": ("The battery-backed clock.", None),
        "duty_percent": ("The share of time for which the motor may run.", None),
        "max_run_s": ("The longest that a cold motor may run.", None),
        "battery_divider": ("Battery volts over pin volts.", None),
        "battery_low_v": ("Below this, ordinary moves wait.", None),
        "gps_days": ("Days between GPS fixes.", None),
    },
    "pins": {
        "sda_pin": ("I2C data.", None),
        "scl_pin": ("I2C clock.", None),
        "servo_pin": ("Servo signal.", None),
        "servo_power_pin": ("High switches the servo's supply on.", None),
        "bridge_a_pin": ("H-bridge input for the linear actuator.", None),
        "bridge_b_pin": ("The other H-bridge input.", None),
        "storm_pin": ("A contact that closes to ground in high wind.", 27),
        "snow_pin": ("A contact that closes to ground under snow.", 13),
        "battery_pin": ("The battery, through the divider.", 35),
        "gps_rx_pin": ("From the GPS's TX.", 34),
        "gps_tx_pin": ("Claimed by the GPS's UART; it need not be wired.", 23),
        "gps_power_pin": ("High switches the GPS's supply on.", 4),
        "led_pin": ("An LED that blinks the fault.", 2),
    },
}
KEYS = {key: entry for section in SECTIONS.values() for key, entry in section.items()}
OPTIONAL_PINS = {name: KEYS[name][1] for name, (default, _) in PINS.items() if default is None}


def read_config(path: Path) -> dict[str, Any]:
    """The keys that the file sets, without their sections."""
    with naming(path):
        try:
            document = tomllib.loads(decode(read_bytes(path)).replace("\xa0", " "))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            hint = 'use straight "quotes" and decimal points, and save it as UTF-8'
            raise SuntiltError(f"is not valid TOML: {error}; {hint}") from None
        version = as_meant("version", document.pop("version", FORMAT))
        if version != FORMAT:
            raise SuntiltError(
                f"version is {version!r}; this suntilt reads {FORMAT}, so upgrade it"
            )
        return {key: as_meant(key, value) for key, value in _flatten(document).items()}


def as_meant(key: str, value: Any) -> Any:
    """Forgives a position in degrees and minutes, a quoted number, and capitals."""
    if not isinstance(value, str) or key in ("name", "source"):
        return value
    if key in ("latitude", "longitude"):
        return (parse_latitude if key == "latitude" else parse_longitude)(value)
    try:
        return int(value, 0)
    except ValueError:
        return value.lower() if (number := parse_number(value)) is None else number


def _flatten(document: dict[str, Any]) -> dict[str, Any]:
    """Sections are for the reader: a key added at the end of the file still counts."""
    values: dict[str, Any] = {}
    for name, content in document.items():
        if isinstance(content, dict) and name not in SECTIONS:
            raise SuntiltError(
                f"[{name}] is not a section; did you mean [{nearest(name, SECTIONS)}]?"
            )
        for key, value in content.items() if isinstance(content, dict) else [(name, content)]:
            if key not in KEYS:
                guess = nearest(key, [*KEYS, "version"])
                raise SuntiltError(f"{key!r} is not a setting; did you mean {guess!r}?")
            if key in values:
                raise SuntiltError(f"{key} is set twice; remove one")
            values[key] = value
    return values


def format_config(values: dict[str, Any]) -> str:
    """A commented file. What `values` leaves at its default is shown, but commented out."""
    defaults = schema.defaults() | DESKTOP_DEFAULTS
    shown_anyway = ("mode", "min_tilt", "max_tilt", "actuator", "sensor")
    lines = [
        "# suntilt's settings. After a change, run `suntilt flash`.",
        "# A key behind a # shows its default, or an example for a part that is not fitted.",
        f"version = {FORMAT}",
    ]
    for section, keys in SECTIONS.items():
        lines += ["", f"[{section}]"]
        for key, (meaning, example) in keys.items():
            if key in schema.CHOICES:
                meaning += f" One of: {', '.join(schema.CHOICES[key])}."
            value = values.get(key, defaults[key])
            active = value != defaults[key] or key in shown_anyway
            lines += textwrap.wrap(meaning, 96, initial_indent="# ", subsequent_indent="# ")
            literal = _literal(key, example if value in (None, "") else value)
            lines.append(f"{'' if active else '# '}{key} = {literal}")
    return "\n".join(lines) + "\n"


def _literal(key: str, value: object) -> str:
    if key == "sensor_address":
        return f"0x{value:02X}"
    # JSON's numbers, lists and printable strings are also TOML's.
    return json.dumps(printable(value) if isinstance(value, str) else value, ensure_ascii=False)
