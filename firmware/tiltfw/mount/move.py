"""What every move has in common, whatever drives the mount."""

from tiltfw.drivers import chip
from tiltfw.mount.gauge import G_PER_DEG

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeAlias

    from tiltfw.mount.gauge import Gauge
    from tiltfw.storage.records import Record

    Sample: TypeAlias = tuple[float, float, float]


def run_motor(
    gauge: "Gauge",
    start: "Callable[[], None]",
    stop: "Callable[[], None]",
    goes_on: "Callable[[Sample], bool]",
) -> None:
    """The only place where a motor runs. A sensor error, a hang or Ctrl-C ends it too."""
    gauge.sample()  # so that it starts on a beat
    chip.watchdog(chip.MOTOR_MS)
    try:
        start()
        gauge.motor_is_on = True
        while goes_on(gauge.sample()):
            pass
    finally:
        stop()
        gauge.motor_is_on = False
        chip.watchdog(chip.WORK_MS)


def lurch_g(gauge: "Gauge", degrees: float) -> float:
    """How far one sample may lie from a reading that the panel has left by up to `degrees`.

    Single samples on a running motor are rough, and the next gust may be stronger.
    """
    return (degrees + 4) * G_PER_DEG + 1.5 * gauge.swing_g


class Move:
    """One journey. Its attributes stay true to what happened, even after a Fault.

    `heading` is the way in which the play is taken up: 1 toward greater tilts, -1, or 0 if unknown.
    `unproven_ms` is the motor time that may have been a stall. It is kept over a pause.
    """

    def __init__(
        self, gauge: "Gauge", calibration: "Record", tilt: float, heading: int, urgent: bool
    ) -> None:
        self._gauge, self._calibration, self._urgent = gauge, calibration, urgent
        self._began_ms = gauge.motor_ms
        self.tilt, self.heading, self.unproven_ms = tilt, heading, 0

    @property
    def motor_ms(self) -> int:
        return self._gauge.motor_ms - self._began_ms

    def go(self, target: float, deadband: float, give_way: "Callable[[], bool]") -> bool:
        """True on arrival, False if `give_way` asks to stop. Raises Fault."""
        raise NotImplementedError

    def last_seat(self, before: "Any", fault: str | None) -> "Any":
        """What to keep of a servo's position, as seating.py describes it."""
        return None

    def _may_leap(self, heading: int) -> bool:
        """Whether one probe can prove the wiring, by not moving the panel.

        With the play taken up the other way, a reversed motor would have moved it at once. A
        stow has no time to cross the play in probes.
        """
        return self._urgent and self.heading == -heading
