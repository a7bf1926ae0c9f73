"""From an accelerometer reading to a tilt, and from a tilt to a servo pulse.

Whatever the sensor's offsets, gains and mounting, a panel that turns on one axis makes its
reading trace an ellipse: g = centre + u cos(tilt) + v sin(tilt). The host fits that curve.
"""

from math import atan2, cos, degrees, sin, sqrt

from tiltfw.faults import Fault
from tiltfw.settings import CHOICES, check_number, check_numbers, invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tiltfw.store import Record

FORMAT = 1
KNOTS = 7  # servo pulses, evenly spaced over the range
PULSE_LIMITS_US = (500, 2500)
_OFF_CURVE_G = 0.2
_OFF_RANGE_DEG = 30


def validate(given: "Record") -> "Record":
    for name in ("actuator", "sensor"):
        if given.get(name) not in CHOICES[name]:
            raise invalid(name, given.get(name), "one of " + ", ".join(CHOICES[name]))
    check_numbers("curve", given.get("curve"), 9, -4, 4)
    check_numbers("range", given.get("range"), 2, -90, 90)
    if given["range"][1] - given["range"][0] < 5:
        raise invalid("range", given["range"], "rising by 5 degrees or more")
    u, v = given["curve"][3:6], given["curve"][6:]
    if _dot(u, u) * _dot(v, v) - _dot(u, v) ** 2 < 0.01:
        raise invalid("curve", given["curve"], "an ellipse of about 1 g")
    if given["actuator"] == "servo":
        drive = "pulse_us"
        check_numbers(drive, given.get(drive), KNOTS, *PULSE_LIMITS_US)
        steps = [b - a for a, b in zip(given[drive], given[drive][1:])]
        if not (min(steps) > 0 or max(steps) < 0):
            raise invalid(drive, given[drive], "rising or falling throughout")
    else:
        drive = "ms_per_deg"  # its sign is the direction
        check_number(drive, given.get(drive), -5000, 5000)
        if abs(given[drive]) < 10:
            raise invalid(drive, given[drive], "10 or more, of either sign")
    return {name: given[name] for name in ("actuator", "sensor", "curve", "range", drive)}


def tilt_of(calibration: "Record", g: "Sequence[float]") -> float:
    """The tilt of the nearest point on the curve. Raises Fault if the reading is not near it."""
    curve = calibration["curve"]
    u, v = curve[3:6], curve[6:]
    arm = [g[i] - curve[i] for i in range(3)]
    angle = atan2(_dot(arm, v) / _dot(v, v), _dot(arm, u) / _dot(u, u))
    for _ in range(4):
        c, s = cos(angle), sin(angle)
        miss = [arm[i] - u[i] * c - v[i] * s for i in range(3)]
        along = [v[i] * c - u[i] * s for i in range(3)]
        angle += _dot(miss, along) / _dot(along, along)
    tilt, (low, high) = degrees(angle), calibration["range"]
    if sqrt(_dot(miss, miss)) > _OFF_CURVE_G or max(low - tilt, tilt - high) > _OFF_RANGE_DEG:
        raise Fault("sensor-absurd")
    return tilt


def pulse_us(calibration: "Record", tilt: float) -> float:
    """The servo's pulse for this tilt, carried on in a straight line past the ends."""
    (low, high), pulses = calibration["range"], calibration["pulse_us"]
    place = (tilt - low) / (high - low) * (KNOTS - 1)
    i = min(max(int(place), 0), KNOTS - 2)
    return float(pulses[i] + (pulses[i + 1] - pulses[i]) * (place - i))


def _dot(a: "Sequence[float]", b: "Sequence[float]") -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
