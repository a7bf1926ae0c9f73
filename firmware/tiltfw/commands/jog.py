"""Raw steps of the motor, for calibration."""

from tiltfw import measure, motion
from tiltfw.commands import parse_whole
from tiltfw.common.checks import Invalid
from tiltfw.curve import CENTRE_US
from tiltfw.seating import seat

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.controller import Board
    from tiltfw.store import Record
    from tiltfw.unit import Unit


_JOG_LIMIT_DEG = 25
_NO_LIMIT_DEG = 360
_LEAP_PUSHES = 4  # time enough for a loaded servo to cross its range


def do_centre(board: "Board", argument: str) -> "Record":
    """Send a servo to its middle. It goes at full speed: nothing tells where it is."""
    unit = board.require_unit()
    if unit.settings["actuator"] != "servo":
        raise Invalid("only a servo has a centre")
    _check_safe(unit)
    unit.state.change(servo=None)
    unit.motor.pulse_us = CENTRE_US
    for _ in range(_LEAP_PUSHES):
        motion.push(unit.motor, unit.sensor, 0, _NO_LIMIT_DEG)
    return _pose(unit)


def do_jog(board: "Board", argument: str) -> "Record":
    """One bounded push in the motor's own units, then the sensor's raw reading."""
    unit = board.require_unit()
    motor = unit.motor
    amount = parse_whole("the amount", argument, -motor.MAX_JOG, motor.MAX_JOG)
    _check_safe(unit)
    if unit.settings["actuator"] == "servo" and motor.pulse_us is None:
        if not unit.calibration:
            raise Invalid("the servo's position is unknown; centre it first")
        seat(unit, unit.tilt())
    unit.state.change(servo=None)  # after this, its last pulse is no guide
    motion.push(motor, unit.sensor, amount, _JOG_LIMIT_DEG)
    pose = _pose(unit)
    pose["motor_ms"] = motor.duration_ms(amount)
    return pose


def _check_safe(unit: "Unit") -> None:
    if unit.shelter_s("storm"):
        raise Invalid("the storm contact has closed; wait for calm")
    measure.gravity(unit.sensor)  # nothing runs blind


def _pose(unit: "Unit") -> "Record":
    return {
        "g": [round(g, 5) for g in measure.gravity(unit.sensor)],
        "pulse_us": unit.motor.pulse_us,
    }
