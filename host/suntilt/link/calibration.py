"""Calibration: walk the panel over its range, and ask for a clinometer reading at a few poses."""

from collections.abc import Callable
from typing import Any, NamedTuple

from suntilt.angles import facings
from suntilt.errors import SuntiltError
from suntilt.link import jogging
from suntilt.link.console import Console, compact
from suntilt.link.fitting import check_actuator, fit
from suntilt.link.jogging import Ask, Jogger, Stuck
from suntilt.reference.year import Array
from tiltfw.common.faults import Fault

MIN_RANGE_DEG = 15
_PROBE_DEG = 2.2  # to learn the direction: well above a clinometer's error, and short of a stop
_STOPS = (0.75, 1.0, 0.25, 0.0)  # shares of the range at which a reading is asked for
READINGS = 2 + len(_STOPS)
_RETURN_DEG = 6  # at the end, for a second look at an actuator's play
_BEYOND_DEG, _WRONG_SIDE_DEG = 15, 7  # past the range, and past the flat on a one-way mount
_MAX_TRIES = 4  # at one reading


class Question(NamedTuple):
    number: int  # from 1 to READINGS
    doubt: str | None  # what was wrong with the last answer


class Undo(Exception):
    """Raised by a clinometer, to take back the reading before this one."""


Clinometer = Callable[[Question], float]


class Result(NamedTuple):
    record: dict[str, Any]
    misfit_deg: float  # of the worst reading
    motor_s: float


class _Pose(NamedTuple):
    tilt: float
    g: Array
    turned_deg: float  # by the sensor, in the direction of positive jogs


def calibrate(console: Console, clinometer: Clinometer, ask: Ask | None = None) -> Result:
    """Calibrate the board and store the result. `ask` reaches the owner, if one is there."""
    settings = console.settings()
    low, high = settings["min_tilt"], settings["max_tilt"]
    if high - low < MIN_RANGE_DEG:
        raise SuntiltError(
            f"the range is {low:g}° to {high:g}°; calibration needs at least {MIN_RANGE_DEG}°, "
            "so widen it for now"
        )
    walk = _Walk(console, settings, clinometer, ask)
    while len(walk.poses) < READINGS:
        try:
            walk.take_next()
        except Undo:
            walk.undo()
    if settings["actuator"] == "linear":
        walk.go(walk.here + _RETURN_DEG)
    poses = [(pose.tilt, pose.g) for pose in walk.poses]
    try:
        record, misfit = fit(poses, walk.jogger.steps, round(low, 2), round(high, 2))
    except Fault:
        raise SuntiltError("the sensor moved on the panel; fix it firmly and start again") from None
    record |= {part: settings[part] for part in ("actuator", "sensor")}
    console.ask(f"calibration {compact(record)}")
    return Result(record, misfit, walk.jogger.motor_ms / 1000)


class _Walk:
    def __init__(
        self, console: Console, settings: dict[str, Any], clinometer: Clinometer, ask: Ask | None
    ) -> None:
        self._settings, self._clinometer, self._ask = settings, clinometer, ask
        self._low, self._high = settings["min_tilt"], settings["max_tilt"]
        self._is_servo = settings["actuator"] == "servo"
        self._up = 1  # the sign of a jog that raises the tilt
        self._turned_deg = 0.0
        self._is_facing_known = False
        self.poses: list[_Pose] = []
        self.jogger = Jogger(console, self._is_servo, ask)

    @property
    def here(self) -> float:
        last = self.poses[-1]
        return last.tilt + self._up * (self._turned_deg - last.turned_deg)

    def take_next(self) -> None:
        low, high, count = self._low, self._high, len(self.poses)
        if count == 1:
            self._probe()
        elif count:
            share = _STOPS[count - 2]
            goal = low + share * (high - low)
            # An uncalibrated sensor's scale may be 10% off, so an end is approached short.
            short = (0.5 + 0.12 * abs(goal - self.poses[-1].tilt)) * (share in (0, 1))
            self.go(goal - short if share else goal + short)
        tilt = self._read()
        if count == 0 and self._is_servo and not low + 2 <= tilt <= high - 2:
            raise SuntiltError(
                f"with the servo at rest the panel is at {tilt:g}°, not inside "
                f"{low:g}° to {high:g}°; "
                "run `suntilt calibrate --centre` and refit the linkage at mid-range"
            )
        if count == 1:
            first = self.poses[0]
            self._up = 1 if (tilt - first.tilt) * (self._turned_deg - first.turned_deg) > 0 else -1
        self.poses.append(_Pose(tilt, self.jogger.steps[-1].g, self._turned_deg))
        self._confirm_facing(tilt)

    def undo(self) -> None:
        del self.poses[-1:]
        self._is_facing_known = False  # it may have been judged by that reading

    def go(self, goal: float) -> None:
        here = self.here
        heading = 1 if goal > here else -1
        sign = self._up * heading
        try:
            if abs(goal - here) >= 1:
                self._turned_deg += sign * self.jogger.travel(sign, abs(goal - here))
        except Stuck as stuck:
            if sign not in self.jogger.has_moved:
                raise SuntiltError(jogging.why_still(self._settings, self.jogger)) from None
            if not stuck.turned_deg:
                raise SuntiltError(
                    f"the panel would not leave {here:.0f}°, so nothing was stored; it is jammed, "
                    f"or the linkage has far more than {jogging.MAX_PLAY_DEG:g}° of play"
                ) from None
            name, tilt = (
                "max_tilt" if heading > 0 else "min_tilt",
                here + heading * stuck.turned_deg,
            )
            raise SuntiltError(
                f"the panel stopped at about {tilt:.0f}°, short of {goal:.0f}°, so nothing was "
                f"stored; free it, or set {name} 3° short of that. If that is not its tilt, "
                f"the readings had the wrong sign: {self._signs()}"
            ) from None

    def _probe(self) -> None:
        for sign in (1, -1):  # an actuator may start on one of its limit switches
            try:
                self._turned_deg += sign * self.jogger.travel(sign, _PROBE_DEG)
                break
            except Stuck as stuck:
                self._turned_deg += sign * stuck.turned_deg
        else:
            raise SuntiltError(jogging.why_still(self._settings, self.jogger))
        if abs(self._turned_deg - self.poses[0].turned_deg) < 0.7 * _PROBE_DEG:
            self._turned_deg += sign * self.jogger.travel(sign, _PROBE_DEG)
        if self.jogger.per_deg and not self._is_servo:
            check_actuator(1000 / self.jogger.per_deg, 0, leeway=1.8)  # before a long walk

    def _read(self) -> float:
        doubt = None
        for _ in range(_MAX_TRIES):
            tilt = self._clinometer(Question(len(self.poses) + 1, doubt))
            if not (doubt := self._range_doubt(tilt) or self._step_doubt(tilt)):
                return tilt
        raise SuntiltError(f"{doubt}; nothing was stored, so start again")

    def _range_doubt(self, tilt: float) -> str | None:
        low, high = self._low, self._high
        lowest = max(low - _BEYOND_DEG, -_WRONG_SIDE_DEG if low >= 0 else -100)
        highest = min(high + _BEYOND_DEG, _WRONG_SIDE_DEG if high <= 0 else 100)
        if lowest <= tilt <= highest:
            return None
        hint = self._signs() if lowest <= -tilt <= highest else "correct min_tilt or max_tilt"
        return f"{tilt:g}° is outside this mount's range of {low:g}° to {high:g}° ({hint})"

    def _step_doubt(self, tilt: float) -> str | None:
        if not self.poses:
            return None
        last = self.poses[-1]
        read_deg, turned_deg = tilt - last.tilt, self.here - last.tilt
        if len(self.poses) == 1:  # which way is up is not known yet
            read_deg, turned_deg = abs(read_deg), abs(turned_deg)
        is_telling = len(self.poses) > 1 or read_deg > 0.5
        if is_telling and abs(read_deg - turned_deg) <= 1.5 + 0.15 * abs(turned_deg):
            return None
        return (
            f"the sensor has turned about {abs(turned_deg):.0f}° since the reading of "
            f"{last.tilt:g}°, which does not lead to {tilt:g}° ({self._signs()})"
        )

    def _confirm_facing(self, tilt: float) -> None:
        """With every reading negated, all else would fit."""
        is_plain = abs(tilt) >= min(8, (self._high - self._low) / 5)
        if self._ask and is_plain and self._low < 0 < self._high and not self._is_facing_known:
            ways = facings(self._settings)
            faces = self._ask("Which way does the panel's glass face now?", sorted(ways))
            if faces != ways[tilt < 0]:
                raise SuntiltError(
                    f"a panel that faces {faces} is not at {tilt:g}°, so nothing was stored; "
                    f"start again: {self._signs()}"
                )
            self._is_facing_known = True

    def _signs(self) -> str:
        return "a tilt is positive if the panel faces {}, and negative if {}".format(
            *facings(self._settings)
        )
