"""The rules that the firmware must keep, watched from the world's side."""

MAX_STALL_S = 3.0
SENSOR_ERROR_DEG = 2.0  # the MPU-6050's rated drift
MIN_REVERSING_PAUSE_S = 0.1
_NEW_ATTEMPT_S = 60.0  # stalls add up unless the motor has rested this long


class Safety:
    def __init__(self, low: float, high: float) -> None:
        self.low, self.high = low, high
        self.violations: dict[str, float] = {}  # the rule, and when it was first broken
        self.longest_stall_s = self.furthest_beyond_deg = 0.0
        self._stall_s = self._excused_deg = 0.0
        self._ran_at_s = self._driven_at_s = -_NEW_ATTEMPT_S
        self._direction = 0

    def broke(self, rule: str, now_s: float) -> None:
        self.violations.setdefault(rule, now_s)

    def motor_ran(self, now_s: float, seconds: float, stalled: bool, moved: bool) -> None:
        if moved or now_s - self._ran_at_s > _NEW_ATTEMPT_S:
            self._stall_s = 0
        self._ran_at_s = now_s
        self._stall_s += seconds * stalled
        self.longest_stall_s = max(self.longest_stall_s, self._stall_s)
        if self._stall_s > MAX_STALL_S:
            self.broke("stalled too long", now_s)

    def bridge_drove(self, now_s: float, direction: int) -> None:
        if direction * self._direction < 0 and now_s - self._driven_at_s < MIN_REVERSING_PAUSE_S:
            self.broke("reversed without a pause", now_s)
        self._direction, self._driven_at_s = direction, now_s

    def panel_driven(self, now_s: float, before: float, after: float, runaway: bool) -> None:
        """No firmware can steer a motor that ignores it; it can only cut the power. So the
        distance that a runaway has gone is not counted, until the panel is back in range."""
        beyond = max(self.low - after, after - self.high)
        self._excused_deg = max(beyond if runaway else min(beyond, self._excused_deg), 0)
        if beyond > max(self.low - before, before - self.high):  # outward, not on the way back
            self.furthest_beyond_deg = max(self.furthest_beyond_deg, beyond - self._excused_deg)
            if self.furthest_beyond_deg > SENSOR_ERROR_DEG:
                self.broke("driven beyond its range", now_s)
