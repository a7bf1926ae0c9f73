"""The one schema and the one validator for settings. The host calls it too."""

from tiltfw import dates, pins
from tiltfw.checks import Invalid, check_number, check_numbers, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    Settings: TypeAlias = dict[str, Any]

FORMAT = 1

# Setting: (default, lowest, highest)
NUMBERS = {
    "latitude": (None, -90, 90),
    "longitude": (None, -180, 180),
    "albedo": (0.2, 0, 1),
    "azimuth": (0, -90, 90),
    "min_tilt": (0, -90, 90),
    "max_tilt": (90, -90, 90),
    "stow_tilt": (None, -90, 90),
    "deadband": (0.8, 0.5, 10),
    "calm_minutes": (30, 1, 1440),
    "duty_percent": (10, 1, 100),
    "max_run_s": (120, 5, 600),
    "battery_divider": (11, 1, 100),
    "battery_low_v": (11.8, 1, 60),
    "gps_days": (7, 1, 365),
}
# Setting: its choices, with the default first
CHOICES = {
    "mode": ("monthly", "daily", "seasonal", "yearly"),
    "actuator": ("servo", "linear"),
    "sensor": ("mpu6050", "adxl345"),
    "clock": ("ds3231", "none"),
}
SENSOR_ADDRESSES = {"mpu6050": (0x69, 0x68), "adxl345": (0x53, 0x1D)}
MAX_INSOLATION = 13.5  # kWh/m2/day above the atmosphere, at the South Pole in December
MAX_SEASONS = 12


def defaults() -> "Settings":
    values: Settings = {name: rule[0] for name, rule in NUMBERS.items()}
    values.update({name: choices[0] for name, choices in CHOICES.items()})
    values.update({name: rule[0] for name, rule in pins.PINS.items()})
    values.update({"ghi": None, "dhi": None, "seasons": 2, "season_tilts": None})
    values["sensor_address"] = None
    return values


def validate(*layers: "Settings") -> "Settings":
    """The defaults, with each layer put over them. Raises Invalid at the first mistake."""
    values = defaults()
    for given in layers:
        for name in given:
            if name not in values:
                raise Invalid("%s is not a setting" % repr(name)[:40])
        values.update(given)
    for name, (default, low, high) in NUMBERS.items():
        if values[name] is not None or default is not None or name == "latitude":
            check_number(name, values[name], low, high)
    for name, choices in CHOICES.items():
        if values[name] not in choices:
            raise invalid(name, values[name], "one of " + ", ".join(choices))
    _check_range(values)
    _check_insolation(values["ghi"], values["dhi"])
    _check_seasons(values)
    _check_address(values)
    _check_pins(values)
    return values


def sensor_address(values: "Settings") -> int:
    return int(values["sensor_address"] or SENSOR_ADDRESSES[values["sensor"]][0])


def _check_range(values: "Settings") -> None:
    low, high = values["min_tilt"], values["max_tilt"]
    if low > high:
        raise invalid("min_tilt", low, "no more than max_tilt, %g" % high)
    if values["stow_tilt"] is not None:
        check_number("stow_tilt", values["stow_tilt"], low, high)


def _check_insolation(ghi: "Any", dhi: "Any") -> None:
    if ghi is not None or dhi is not None:
        check_numbers("ghi", ghi, 12, 0, MAX_INSOLATION)
    if dhi is not None:
        check_numbers("dhi", dhi, 12, 0, MAX_INSOLATION)
        for month in range(12):
            if dhi[month] > ghi[month]:
                allowed = "no more than that month's ghi, %g" % ghi[month]
                raise invalid("dhi value %d" % (month + 1), dhi[month], allowed)


def _check_seasons(values: "Settings") -> None:
    seasons = values["seasons"]
    if not ((isinstance(seasons, int) and seasons in dates.SEASON_STARTS) or _are_starts(seasons)):
        allowed = '2, 4, or a list of up to %d different start dates such as "03-21"'
        raise invalid("seasons", seasons, allowed % MAX_SEASONS)
    if values["season_tilts"] is not None:
        count, low, high = len(dates.season_starts(seasons)), values["min_tilt"], values["max_tilt"]
        check_numbers("season_tilts", values["season_tilts"], count, low, high)


def _are_starts(starts: object) -> bool:
    if not isinstance(starts, (list, tuple)) or not all(isinstance(s, str) for s in starts):
        return False
    try:
        days = {dates.parse_month_day(start) for start in starts}
    except ValueError:
        return False
    return 1 <= len(days) == len(starts) <= MAX_SEASONS


def _check_address(values: "Settings") -> None:
    address, allowed = values["sensor_address"], SENSOR_ADDRESSES[values["sensor"]]
    if address is not None and not (isinstance(address, int) and address in allowed):
        raise invalid("sensor_address", address, "0x%02X or 0x%02X for this sensor" % allowed)
    if address == 0x68 and values["clock"] == "ds3231":
        raise Invalid(
            "sensor_address is 0x68, which clashes with the DS3231; "
            "wire the sensor's AD0 to 3.3 V and use 0x69"
        )


def _check_pins(values: "Settings") -> None:
    required: tuple[str, ...] = ("sda_pin", "scl_pin") + pins.MOTOR_PINS[values["actuator"]]
    gps = ("gps_rx_pin", "gps_tx_pin", "gps_power_pin")
    if any(values[name] is not None for name in gps):
        required += gps
    taken: dict[int, str] = {}
    for name in sorted(pins.PINS):
        pin, (default, job) = values[name], pins.PINS[name]
        if pin is None and name not in required:
            continue
        if isinstance(pin, bool) or not isinstance(pin, int):
            raise invalid(name, pin, _usable(job))
        objection = pins.objection(pin, job)
        if objection:
            raise Invalid(
                "%s is %d, which %s; it must be %s" % (name, pin, objection, _usable(job))
            )
        # The pins of the actuator that is not fitted are free for other parts.
        if name in required or default is None:
            if pin in taken:
                raise invalid(name, pin, "a pin of its own, but %s has it too" % taken[pin])
            taken[pin] = name


def _usable(job: str) -> str:
    return "one of " + ", ".join(str(pin) for pin in sorted(pins.USABLE[job]))
