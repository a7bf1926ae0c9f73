"""From an accelerometer reading to a tilt, and from a tilt to a servo pulse.

Whatever the sensor's offsets, gains and mounting, a panel that turns on one axis makes its
reading trace an ellipse: g = centre + u cos(tilt) + v sin(tilt). The host fits that curve.
"""

from math import atan2, cos, degrees, sin, sqrt

from tiltfw.common.faults import Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tiltfw.storage.records import Record

KNOTS = 7  # servo pulses, evenly spaced over the range
PULSE_LIMITS_US, CENTRE_US = (500, 2500), 1500
_OFF_CURVE_G = 0.2
_OFF_RANGE_DEG = 30
_CONVERGED_RAD = 1e-4


def tilt_of(calibration: "Record", g: "Sequence[float]") -> float:
    """The tilt of the nearest point on the curve. Raises Fault if the reading is not near it."""
    cx, cy, cz, ux, uy, uz, vx, vy, vz = calibration["curve"]
    u, v, (x, y, z) = (ux, uy, uz), (vx, vy, vz), (g[0] - cx, g[1] - cy, g[2] - cz)
    angle = atan2(dot((x, y, z), v) / dot(v, v), dot((x, y, z), u) / dot(u, u))
    for _ in range(4):
        c, s = cos(angle), sin(angle)
        miss = x - ux * c - vx * s, y - uy * c - vy * s, z - uz * c - vz * s
        along = vx * c - ux * s, vy * c - uy * s, vz * c - uz * s
        step = dot(miss, along) / dot(along, along)
        angle += step
        if abs(step) < _CONVERGED_RAD:
            break
    tilt, (low, high) = degrees(angle), calibration["range"]
    if sqrt(dot(miss, miss)) > _OFF_CURVE_G or max(low - tilt, tilt - high) > _OFF_RANGE_DEG:
        raise Fault("sensor-absurd")
    return tilt


def pulse_us(calibration: "Record", tilt: float) -> float:
    """The servo's pulse for this tilt, carried on in a straight line past the ends."""
    (low, high), pulses = calibration["range"], calibration["pulse_us"]
    place = (tilt - low) / (high - low) * (KNOTS - 1)
    i = min(max(int(place), 0), KNOTS - 2)
    return float(pulses[i] + (pulses[i + 1] - pulses[i]) * (place - i))


def dot(a: "Sequence[float]", b: "Sequence[float]") -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
