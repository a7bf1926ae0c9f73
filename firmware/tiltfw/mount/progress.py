"""An actuator's progress in one direction: how long it may go on, and how fast it is going.

All times are the motor's own running time in ms, and distances are degrees along the heading.
"""

from tiltfw.common.checks import clamp
from tiltfw.mount.limits import MOVED_DEG, crossing_ms, speed_deg_ms, stall_limit_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.storage.records import Record

# Load and cold make it this much slower or faster than it was at calibration.
SLOWEST, FASTEST = 0.55, 1.2
_NOISE_DEG = 0.35
_UNBROKEN_MS = 3400  # with less, that noise would often halt a slow actuator for a reading
_SMEAR_MS = 550  # the gauge's window can make a stall seem to begin this much later
_UNWATCHED_MS = 700  # and the end of a push that the window has not passed over, this much


class Progress:
    def __init__(
        self, calibration: "Record", tilt: float, heading: int, now_ms: int, unproven_ms: int
    ) -> None:
        self._calibration, self._heading = calibration, heading
        self._origin = self._seen = tilt
        self._limit_ms = stall_limit_ms(calibration)
        # Smoothed readings are noisier, and count only once the play is behind it.
        less_noise_ms = self._limit_ms - crossing_ms(calibration, _NOISE_DEG)
        self._running_limit_ms = max(less_noise_ms, min(self._limit_ms - 200, _UNBROKEN_MS))
        self._rests = [(now_ms, tilt)]  # the readings at rest that it has not clearly left
        self._proven_ms: float = now_ms - unproven_ms  # no stall began before this
        self._earned_ms: float = self._proven_ms  # nor before this, by the smoothed readings
        self._mark: tuple[float, float] | None = None  # where its speed is being measured from
        self._pace = FASTEST  # at most, as a share of the calibrated speed
        self._least_pace = SLOWEST
        self.moving_since_ms: int | None = None  # the play is taken up
        self.play_ends_ms: float = 0  # not before this

    @property
    def deadline_ms(self) -> float:
        """When the motor must stop, unless it is seen to move the panel first."""
        return max(self._proven_ms + self._limit_ms, self._earned_ms + self._running_limit_ms)

    def unproven_ms(self, now_ms: int) -> int:
        return int(now_ms + self._limit_ms - self.deadline_ms)

    def gain(self, tilt: float) -> float:
        return (tilt - self._origin) * self._heading

    def top_speed(self, tilt: float) -> float:
        return self._pace * speed_deg_ms(self._calibration, tilt)

    def expect_play(self, since_ms: float) -> None:
        play_deg = self._calibration.get("play", 0)
        self.play_ends_ms = since_ms + 0.75 * crossing_ms(self._calibration, play_deg)

    def see(self, tilt: float, then_ms: float, now_ms: int) -> None:
        """A smoothed reading. Each degree earns the time that it takes at the slowest."""
        slowest = self._least_pace * speed_deg_ms(self._calibration, tilt)
        earned_ms = self._earned_ms + (tilt - self._seen) * self._heading / slowest
        self._earned_ms, self._seen = min(earned_ms, then_ms - _SMEAR_MS), tilt
        # Play is expected only after a reading at rest, so no gap in the samples can feign this.
        if self.play_ends_ms and self.gain(tilt) > 2 * MOVED_DEG:
            self._start_moving(now_ms)
        if self.moving_since_ms is not None and then_ms >= self.moving_since_ms:
            self._measure_pace(tilt, then_ms)

    def see_at_rest(self, tilt: float, now_ms: int, unwatched_ms: int) -> None:
        """The motor was not yet stalled at any earlier reading that the panel has left since.

        If the window has not passed over the end of the push, a stall can hide in more of it.
        """
        if self.gain(tilt) > MOVED_DEG:
            self._start_moving(now_ms)
        self.see(tilt, now_ms - min(unwatched_ms // 3, _UNWATCHED_MS), now_ms)
        fastest, near = FASTEST * speed_deg_ms(self._calibration, tilt), []
        for then_ms, then in self._rests:
            if (gone := (tilt - then) * self._heading) > MOVED_DEG:
                self._proven_ms = max(self._proven_ms, min(then_ms + gone / fastest, now_ms))
            else:
                near.append((then_ms, then))
        self._rests = near + [(now_ms, tilt)]
        self._earned_ms = max(self._earned_ms, self._proven_ms)

    def _start_moving(self, now_ms: int) -> None:
        if self.moving_since_ms is None:
            self.moving_since_ms = now_ms
            # Crossing the play was no stall.
            played_ms = max(min(self.play_ends_ms, now_ms) - self._proven_ms, 0)
            self._proven_ms += played_ms
            self._earned_ms += played_ms
            self.play_ends_ms = min(self.play_ends_ms, now_ms)

    def _measure_pace(self, tilt: float, then_ms: float) -> None:
        if self._mark:
            mark_ms, mark = self._mark
            speed = speed_deg_ms(self._calibration, (tilt + mark) / 2)
            gone = (tilt - mark) * self._heading
            if gone < 2 or then_ms - mark_ms < 800:
                return
            self._pace = clamp(1.12 * gone / (then_ms - mark_ms) / speed, SLOWEST, FASTEST)
            self._least_pace = max(SLOWEST, 0.6 * self._pace)
        self._mark = then_ms, tilt
