"""A look at each part, and the likeliest wiring mistake behind what is wrong."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from suntilt.link.calibration import take_hold
from suntilt.link.clock import MAX_CLOCK_ERROR_S, clock_error_s
from suntilt.link.console import Console, Refused
from suntilt.link.remedies import explain
from tiltfw.settings.parts import SENSOR_ADDRESSES, sensor_address
from tiltfw.settings.pins import MOTOR_PINS

_RTC = 0x68
_IDENTITIES = {
    "mpu6050": {
        0x68: "MPU-6050",
        0x70: "MPU-6500",
        0x71: "MPU-9250",
        0x72: "MPU-6050 clone",
        0x73: "MPU-9255",
        0x74: "MPU-6515",
        0x98: "ICM-20689",
    },
    "adxl345": {0xE5: "ADXL345"},
}
Record = dict[str, Any]


class Finding(NamedTuple):
    part: str
    ok: bool | None  # None: not tried
    detail: str


def examine(console: Console, try_motor: bool) -> list[Finding]:
    settings, probe = console.ask("get"), console.ask("probe", timeout_s=30)
    findings = [_bus(settings, probe)]
    if findings[0].ok:
        findings.append(_sensor(settings, probe))
        if settings["clock"] == "ds3231":
            findings.append(_clock(probe))
    findings += _extras(settings, probe)
    if try_motor and probe["g"]:
        findings.append(_motor(console, settings))
    else:
        findings.append(Finding("motor", None, "--motor gives it a small push each way"))
    if console.ask("calibration")["calibration"]:
        return [*findings, Finding("calibration", True, "stored")]
    return [*findings, Finding("calibration", None, "none yet; run `suntilt calibrate`")]


def _bus(settings: Record, probe: Record) -> Finding:
    pins = f"SDA belongs on GPIO {settings['sda_pin']} and SCL on {settings['scl_pin']}"
    if probe["bus_stuck"]:
        return Finding(
            "I2C bus", False, f"a line stays low; look for a short or an unpowered chip. {pins}"
        )
    if probe["swapped"]:
        return Finding("I2C bus", False, f"SDA and SCL are swapped. {pins}")
    if not probe["addresses"]:
        return Finding("I2C bus", False, f"nothing answers; check 3.3 V and ground. {pins}")
    return Finding(
        "I2C bus", True, "answers at " + ", ".join(f"0x{a:02X}" for a in probe["addresses"])
    )


def _sensor(settings: Record, probe: Record) -> Finding:
    address, present = sensor_address(settings), set(probe["addresses"])
    if address not in present:
        return Finding(
            "sensor", False, f"nothing at 0x{address:02X}; {_where_sensor(settings, present)}"
        )
    if probe["sensor_fault"]:
        return Finding(
            "sensor",
            False,
            explain(probe["sensor_fault"]).replace(
                "run `suntilt doctor`", "check its supply and solder joints"
            ),
        )
    name = _IDENTITIES[settings["sensor"]].get(probe["sensor_id"], "an unlisted chip")
    return Finding(
        "sensor",
        True,
        f"{name} (id 0x{probe['sensor_id'] or 0:02X}) reads {math.hypot(*probe['g']):.2f} g",
    )


def _where_sensor(settings: Record, present: set[int]) -> str:
    others = present - {_RTC} if settings["clock"] == "ds3231" else present
    for sensor, addresses in SENSOR_ADDRESSES.items():
        for address in others.intersection(addresses):
            return f'one answers, so set sensor = "{sensor}" and sensor_address = 0x{address:02X}'
    if settings["sensor"] == "adxl345":
        return "check its power, tie CS to 3.3 V and SDO to ground"
    if _RTC in present:
        return (
            "if AD0 is not wired to 3.3 V it hides behind the DS3231 at 0x68; else check its power"
        )
    return "check its power"


def _clock(probe: Record) -> Finding:
    error_s = clock_error_s(probe["time"])
    if _RTC not in probe["addresses"]:
        return Finding("clock", False, "no DS3231 at 0x68; check its power and both bus wires")
    if error_s is None:
        return Finding(
            "clock", False, "it has stopped; fit a good cell, then run `suntilt set-clock`"
        )
    if abs(error_s) > MAX_CLOCK_ERROR_S:
        return Finding("clock", False, f"{probe['time']} is not UTC now; run `suntilt set-clock`")
    return Finding("clock", True, probe["time"])


def _extras(settings: Record, probe: Record) -> Iterator[Finding]:
    for name, closed in sorted(probe["closed"].items()):
        detail = "closed; unless the weather says so, it is shorted or a normally-closed type"
        yield Finding(f"{name} contact", not closed, detail if closed else "open")
    if settings["battery_pin"] is not None:
        volts = probe["battery_v"]
        if volts is None:
            yield Finding(
                "battery", False, f"no voltage on GPIO {settings['battery_pin']}; check the divider"
            )
        elif volts / settings["battery_divider"] > 2.45:
            yield Finding("battery", False, "the pin is above 2.45 V; use a larger divider")
        else:
            low = volts < settings["battery_low_v"]
            yield Finding(
                "battery",
                not low,
                f"{volts:.1f} V" + ", which is low; charge it or check battery_divider" * low,
            )
    if gps := probe["gps"]:
        silent = (
            f"silent; its TX belongs on GPIO {settings['gps_rx_pin']}, and its supply switch on "
            f"{settings['gps_power_pin']}"
        )
        detail = (
            "sends NMEA"
            if gps["sentences"]
            else "sends noise; set it to 9600 baud"
            if gps["lines"]
            else silent
        )
        yield Finding("GPS", bool(gps["sentences"]), detail)
    if settings["led_pin"] is not None:
        yield Finding("LED", None, "it should have blinked three times")


def _motor(console: Console, settings: Record) -> Finding:
    is_servo = settings["actuator"] == "servo"
    amount, turned_deg = 35 if is_servo else 1200, 0.0
    try:
        last = take_hold(console, is_servo)["g"]
        for sign in (1, -1):
            g = console.ask(f"jog {sign * amount}")["g"]
            turned_deg, last = max(turned_deg, math.degrees(math.dist(g, last))), g
    except Refused as error:
        return Finding("motor", False, str(error))
    if turned_deg > 0.35:
        return Finding("motor", True, f"turned the panel {turned_deg:.1f}°")
    first, second = MOTOR_PINS[settings["actuator"]]
    wires = f"GPIO {settings[first]} and {settings[second]}"
    return Finding(
        "motor",
        False,
        f"the panel did not move; check the motor's supply, the common ground, and {wires}",
    )
