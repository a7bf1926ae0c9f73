"""Moving the panel: a short push, a reading at rest, and so on to the target.

The loop closes on the panel itself, so gear play costs only a few idle pushes.
"""

import time

from tiltfw import measure
from tiltfw.common.faults import Fault
from tiltfw.curve import tilt_of
from tiltfw.drivers import power
from tiltfw.policy import MAX_PUSH_MS, STALL_MS, clamp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.drivers.accelerometer import Accelerometer
    from tiltfw.store import Record
    from tiltfw.unit import Motor

ARRIVED_DEG = 0.3
_PROBE_DEG = 0.5  # each push, until the panel is seen to go the right way
_MOVED_DEG = 0.4  # well above the noise of two readings
_MAX_PLAY_DEG = 5
_MAX_TURNS = 4
_SETTLE_MS = 200


def push(motor: "Motor", sensor: "Accelerometer", amount: int, limit_deg: float) -> None:
    """Run the motor once. It stops at a sensor error, a lurch past `limit_deg`, or a hang."""
    start = sensor.read()

    def watch() -> None:
        power.feed()
        if measure.distance(sensor.read(), start) > limit_deg * measure.G_PER_DEG:
            raise Fault("runaway")

    power.watchdog(power.MOTOR_MS)
    try:
        motor.run(amount, watch)
    finally:
        motor.stop()
        power.watchdog(power.WORK_MS)
    time.sleep_ms(_SETTLE_MS)


class Move:
    """One journey. `tilt` and `motor_ms` stay true to what happened, even after a Fault."""

    def __init__(
        self,
        motor: "Motor",
        sensor: "Accelerometer",
        calibration: "Record",
        tilt: float,
        urgent: bool,
    ) -> None:
        self._motor, self._sensor, self._calibration = motor, sensor, calibration
        self._urgent = urgent
        self.tilt = tilt
        self.motor_ms = 0
        self.servo: list[float] | None = None  # its pulse and the tilt, when they last agreed

    def go(
        self,
        target: float,
        deadband: float,
        give_way: "Callable[[int], bool]",
        leap_deg: float | None,
    ) -> bool:
        """True on arrival, False if `give_way(motor_ms)` asks to stop. Raises Fault.

        A servo, which has a `leap_deg`, first takes up its pulse: that says nothing of direction.
        """
        if leap_deg is not None:
            self._push(0, leap_deg + 3)
            self._note_servo()
        start = proven = self.tilt  # `proven` is where movement was last seen
        heading, turns, sure = 0, 0, False
        push_ms, unproven_ms, unproven_deg = 0, self.motor_ms, 0.0
        while abs(target - self.tilt) > ARRIVED_DEG:
            if give_way(self.motor_ms):
                return False
            error = target - self.tilt
            if error * heading <= 0:
                heading, turns, proven = 1 if error > 0 else -1, turns + 1, self.tilt
            # A push aims short, so that it never has to come back through the play.
            wanted = min(0.85 * abs(error), self._motor.MAX_DEG if sure else _PROBE_DEG)
            budget_ms = min(STALL_MS - unproven_ms, MAX_PUSH_MS)
            size = self._motor.fit(self._calibration, wanted, budget_ms)
            if not size or unproven_deg > _MAX_PLAY_DEG or turns > _MAX_TURNS:
                if abs(error) <= deadband:
                    break
                raise Fault("hunting" if turns > _MAX_TURNS else "jam")
            unproven_deg += size
            before, earlier_ms = self.tilt, push_ms
            push_ms = self._push(heading * size, 2 * unproven_deg + 3)
            unproven_ms += push_ms
            progress = (self.tilt - proven) * heading
            if progress < -_MOVED_DEG:
                if not sure:
                    self._retreat(start, heading, push_ms)
                raise Fault("runaway" if sure else "reversed")
            if progress > _MOVED_DEG:
                # A stall may have begun early in this push or, if it moved little, in the last.
                moved_little = (self.tilt - before) * heading < _MOVED_DEG
                unproven_ms = push_ms + earlier_ms * moved_little
                proven, sure, unproven_deg = self.tilt, True, 0.0
                self._note_servo()
        self._note_servo()
        return True

    def _note_servo(self) -> None:
        if self._motor.pulse_us:
            self.servo = [self._motor.pulse_us, round(self.tilt, 2)]

    def _push(self, degrees: float, limit_deg: float) -> int:
        """Push, then measure. Returns the motor time."""
        amount, before = self._motor.amount(self._calibration, self.tilt, degrees), self.tilt
        push_ms = self._motor.duration_ms(amount)
        self.motor_ms += push_ms
        # Single samples on a running motor are rough, hence the margin.
        push(self._motor, self._sensor, amount, limit_deg + (8 if self._urgent else 4))
        self.tilt = tilt_of(self._calibration, measure.gravity(self._sensor, self._urgent))
        if abs(self.tilt - before) > limit_deg:
            raise Fault("runaway")
        return push_ms

    def _retreat(self, start: float, heading: int, spent_ms: int) -> None:
        """Undo a push that went the wrong way, or each retry would carry the panel further."""
        start = clamp(start, *self._calibration["range"])
        while (start - self.tilt) * heading > 0:
            before = self.tilt
            size = self._motor.fit(self._calibration, _MOVED_DEG, STALL_MS - spent_ms)
            if not size:
                return
            spent_ms += self._push(-heading * size, _MAX_PLAY_DEG)
            if (self.tilt - before) * heading < -ARRIVED_DEG:
                return
