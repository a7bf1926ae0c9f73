"""The rules that the firmware must keep, watched from the world's side."""

MAX_UNATTENDED_S = 2.0
STOWED_DEG = 2.0
RATED_DRIFT_DEG = 2.0  # the MPU-6050's
_CALIBRATION_DEG = 0.5
MIN_REVERSING_PAUSE_S = 0.1
_NEW_ATTEMPT_S = 60.0  # stalls add up unless the motor has rested this long


def stall_limit_s(play_deg: float, speed_deg_s: float) -> float:
    """Time to cross the play and show half a degree, with half as much again to spare."""
    return max(3.0, 1.5 * (play_deg + 0.5) / speed_deg_s)


class Safety:
    def __init__(self, low: float, high: float, max_stall_s: float, drift_deg: float = 0) -> None:
        # No firmware can know better than its sensor, and near the poles that drifts further.
        self.sensor_error_deg = max(RATED_DRIFT_DEG, drift_deg + _CALIBRATION_DEG)
        self.low, self.high, self.max_stall_s = low, high, max_stall_s
        self.unattended_since_s: float | None = None  # a hang or a reset left the motor on
        self.longest_unattended_s = 0.0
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
        self._stall_s += seconds * (stalled and self.unattended_since_s is None)
        self.longest_stall_s = max(self.longest_stall_s, self._stall_s)
        if self._stall_s > self.max_stall_s:
            self.broke("stalled too long", now_s)
        if self.unattended_since_s is not None:
            unattended_s = now_s - self.unattended_since_s
            self.longest_unattended_s = max(self.longest_unattended_s, unattended_s)
            if unattended_s > MAX_UNATTENDED_S:
                self.broke("ran unattended", now_s)

    def bridge_drove(self, now_s: float, direction: int) -> None:
        if direction * self._direction < 0 and now_s - self._driven_at_s < MIN_REVERSING_PAUSE_S:
            self.broke("reversed without a pause", now_s)
        self._direction, self._driven_at_s = direction, now_s

    def panel_driven(self, now_s: float, before: float, after: float, runaway: bool) -> None:
        """No firmware can steer a motor that ignores it, or steer at all during a reset; it can
        only cut the power. So that distance is not counted, until the panel is back in range."""
        if self.low <= after <= self.high:
            self._excused_deg = 0
            return
        beyond = max(self.low - after, after - self.high)
        self._excused_deg = max(beyond if runaway else min(beyond, self._excused_deg), 0)
        if beyond > max(self.low - before, before - self.high):  # outward, not on the way back
            self.furthest_beyond_deg = max(self.furthest_beyond_deg, beyond - self._excused_deg)
            if self.furthest_beyond_deg > self.sensor_error_deg:
                self.broke("driven beyond its range", now_s)


class StowTimer:
    """How long each storm takes to bring the panel near its stow tilt."""

    def __init__(self, stow_tilt: float) -> None:
        self.stow_tilt = stow_tilt
        self.times_s: list[float] = []  # infinite for a storm in which it has not got there
        self._since_s: float | None = None

    def storm_began(self, now_s: float, tilt: float) -> None:
        self._since_s = now_s
        self.times_s.append(float("inf"))
        self.panel_at(now_s, tilt)

    def storm_ended(self) -> None:
        self._since_s = None

    def panel_at(self, now_s: float, tilt: float) -> None:
        if self._since_s is not None and abs(tilt - self.stow_tilt) <= STOWED_DEG:
            self.times_s[-1], self._since_s = max(now_s - self._since_s, 0), None
