"""Settings of the parts that are fitted, and of their wiring."""

from tiltfw.common.checks import Invalid, invalid
from tiltfw.settings import pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

NUMBERS = {
    "deadband": (0.8, 0.5, 10),
    "calm_minutes": (30, 1, 1440),
    "duty_percent": (10, 1, 100),
    "max_run_s": (120, 5, 600),
    "battery_divider": (11, 1, 100),
    "battery_low_v": (11.8, 1, 60),
    "gps_days": (7, 1, 365),
}
CHOICES = {
    "actuator": ("servo", "linear"),
    "sensor": ("mpu6050", "adxl345"),
    "clock": ("ds3231", "none"),
}
OTHERS = {name: rule[0] for name, rule in pins.PINS.items()}
OTHERS["sensor_address"] = None
SENSOR_ADDRESSES = {"mpu6050": (0x69, 0x68), "adxl345": (0x53, 0x1D)}


def check(values: "dict[str, Any]") -> None:
    _check_address(values)
    _check_pins(values)


def sensor_address(values: "dict[str, Any]") -> int:
    return int(values["sensor_address"] or SENSOR_ADDRESSES[values["sensor"]][0])


def _check_address(values: "dict[str, Any]") -> None:
    address, allowed = values["sensor_address"], SENSOR_ADDRESSES[values["sensor"]]
    if address is not None and not (isinstance(address, int) and address in allowed):
        raise invalid("sensor_address", address, "0x%02X or 0x%02X for this sensor" % allowed)
    if address == 0x68 and values["clock"] == "ds3231":
        raise Invalid(
            "sensor_address is 0x68, which clashes with the DS3231; "
            "wire the sensor's AD0 to 3.3 V and use 0x69"
        )


def _check_pins(values: "dict[str, Any]") -> None:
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
