"""A linear actuator on an H-bridge. An `amount` is milliseconds of drive, signed."""

import time

from tiltfw.drivers.gpio import hold_low, output
from tiltfw.policy import MAX_PUSH_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.store import Record

_FRAME_MS = 20


class Bridge:
    MAX_DEG = 8.0
    MAX_JOG = MAX_PUSH_MS
    _SHORTEST_MS = 40
    _REVERSING_PAUSE_MS = 500

    def __init__(self, a_pin: int, b_pin: int) -> None:
        self._pins = a_pin, b_pin
        self._last_pin: int | None = None
        self.pulse_us: int | None = None  # never set: a leadscrew needs no telling where it is
        self.stop()

    def stop(self) -> None:
        for pin in self._pins:
            hold_low(pin)

    def fit(self, calibration: "Record", degrees: float, budget_ms: int) -> float:
        """As much of this push as fits in the time, or 0."""
        if budget_ms < self._SHORTEST_MS:
            return 0
        return float(min(degrees, budget_ms / abs(calibration["ms_per_deg"])))

    def amount(self, calibration: "Record", tilt: float, degrees: float) -> int:
        ms = degrees * calibration["ms_per_deg"]
        return int(max(abs(ms), self._SHORTEST_MS)) * (1 if ms > 0 else -1)

    def duration_ms(self, amount: int) -> int:
        return abs(amount)

    def run(self, amount: int, watch: "Callable[[], None]") -> None:
        pin = self._pins[amount < 0]
        if pin != self._last_pin:
            for _ in range(self._REVERSING_PAUSE_MS // _FRAME_MS):
                time.sleep_ms(_FRAME_MS)
                watch()
        self._last_pin = pin
        started = time.ticks_ms()
        output(pin).value(amount != 0)
        while (left_ms := abs(amount) - time.ticks_diff(time.ticks_ms(), started)) > 0:
            time.sleep_ms(min(left_ms, _FRAME_MS))
            watch()
