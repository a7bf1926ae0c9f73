"""Calibration: walk the panel over its range, and ask for a clinometer reading at a few poses.

Until the first readings nothing is known, not even which way is up. But a sensor's offset
cancels between two readings, so the distance that the reading has travelled is already a
fair measure of the angle turned. That is what keeps the walk clear of the end stops.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from suntilt.errors import SuntiltError
from suntilt.link.console import Console, compact
from suntilt.link.fitting import Step, fit
from tiltfw.common.faults import Fault
from tiltfw.curve import PULSE_LIMITS_US
from tiltfw.policy import MAX_PUSH_MS, STALL_MS

Clinometer = Callable[[str | None], float]
"""Returns the panel's tilt. Its argument says what was wrong with the last answer, if anything."""

MIN_RANGE_DEG = 15
_PROBE_DEG = 2.2  # to learn the direction: well above a clinometer's error, and short of a stop
_STOPS = (0.5, 0.75, 1.0, 0.25, 0.0)  # shares of the range at which a reading is asked for
_MAX_STEP_DEG = 5
_MAX_TRIES = 4  # at one reading
_MOVED_DEG = 0.35
# Actuator: (the first jog, the largest), in µs of pulse or ms of drive
_JOGS = {"servo": (8, 60), "linear": (200, MAX_PUSH_MS)}


class _Stuck(Exception):
    pass


def calibrate(console: Console, clinometer: Clinometer) -> tuple[dict[str, Any], float]:
    """Calibrate the board and store the result. Returns it, and the worst misfit in degrees."""
    settings = console.ask("get")
    low, high = settings["min_tilt"], settings["max_tilt"]
    if high - low < MIN_RANGE_DEG:
        raise SuntiltError(
            f"the range is {low:g}° to {high:g}°; calibration needs at least {MIN_RANGE_DEG}°, "
            "so widen it for now"
        )
    walk = _Walk(console, settings["actuator"], clinometer)
    walk.find_direction(low, high)
    for share in _STOPS:
        walk.visit(low + share * (high - low), high - low, at_end=share in (0, 1))
    try:
        record, misfit = fit(walk.poses, walk.steps, round(low, 2), round(high, 2))
    except Fault:
        raise SuntiltError("the sensor moved on the panel; fix it firmly and start again") from None
    record |= {part: settings[part] for part in ("actuator", "sensor")}
    console.ask(f"calibration {compact(record)}")
    return record, misfit


def take_hold(console: Console, is_servo: bool) -> dict[str, Any]:
    """The reading that jogs start from. A servo whose position is unknown is centred first."""
    if is_servo and console.ask("status")["tilt"] is None:
        return console.ask("centre")
    return console.ask("jog 0")


class _Walk:
    def __init__(self, console: Console, actuator: str, clinometer: Clinometer) -> None:
        self._console, self._clinometer = console, clinometer
        self._first_jog, self._largest_jog = _JOGS[actuator]
        self._is_servo = actuator == "servo"
        self._up = 1  # the sign of a jog that raises the tilt
        self._per_deg: float | None = None  # the amount that lately turned a degree
        self.poses: list[tuple[float, Any]] = []
        self.steps: list[Step] = []
        self._record(0, take_hold(console, self._is_servo))

    def find_direction(self, low: float, high: float) -> None:
        start = self._read(lambda tilt: None)
        if self._is_servo and not low + 2 <= start <= high - 2:
            raise SuntiltError(
                f"with the servo at rest the panel is at {start:g}°, not inside "
                f"{low:g}° to {high:g}°; "
                "run `suntilt calibrate --centre` and refit the linkage at mid-range"
            )
        for sign in (1, -1):  # an actuator may start on one of its limit switches
            try:
                turned = self._travel(sign, _PROBE_DEG)
            except _Stuck:
                continue
            after = self._read(lambda tilt: _doubt(abs(tilt - start), turned))  # noqa: B023
            self._up = sign if after > start else -sign
            return
        raise SuntiltError(
            "the panel does not move; check the motor's supply, and run `suntilt doctor`"
        )

    def visit(self, goal: float, span: float, at_end: bool) -> None:
        here = self.poses[-1][0]
        if not at_end and min(abs(goal - tilt) for tilt, _ in self.poses) < 0.1 * span:
            return
        # An uncalibrated sensor's scale may be 10% off, so an end is approached short.
        distance = abs(goal - here) - (0.5 + 0.12 * abs(goal - here) if at_end else 0)
        heading = 1 if goal > here else -1
        if distance < 1:
            return
        try:
            turned = self._travel(self._up * heading, distance)
        except _Stuck:
            name = "max_tilt" if heading > 0 else "min_tilt"
            raise SuntiltError(
                f"the panel stopped short of {goal:g}°, so nothing was stored; free it, or set "
                f"{name} 3° short of where it stands now"
            ) from None
        self._read(lambda tilt: _doubt((tilt - here) * heading, turned))

    def _read(self, doubt: Callable[[float], str | None]) -> float:
        complaint = None
        for _ in range(_MAX_TRIES):
            tilt = self._clinometer(complaint)
            complaint = doubt(tilt) if -100 <= tilt <= 100 else f"{tilt:g}° is not a tilt"
            if complaint is None:
                self.poses.append((tilt, self.steps[-1].g))
                return tilt
        raise SuntiltError(f"{complaint}; the reading before may have been wrong, so start again")

    def _travel(self, sign: int, degrees: float) -> float:
        """Jog until the sensor has turned about this far. Returns how far it did."""
        turned, mark, idle_ms, unproven = 0.0, self.steps[-1].g, 0, 0
        while turned < degrees - _MOVED_DEG:
            # A servo on a narrow range needs many µs to cross its play, and has few jogs to do it.
            amount: float = max(self._first_jog, unproven * 0.6 * self._is_servo)
            if self._per_deg:
                amount = self._per_deg * min(0.8 * (degrees - turned), _MAX_STEP_DEG)
            amount = min(max(amount, self._first_jog / 2), self._largest_jog)
            if not self._is_servo:
                amount = min(amount, STALL_MS - idle_ms)
            pulse_us = self.steps[-1].pulse_us
            at_last_pulse = pulse_us == PULSE_LIMITS_US[sign > 0]
            if idle_ms > STALL_MS - (520 if self._is_servo else 50) or at_last_pulse:
                raise _Stuck
            reply = self._console.ask(f"jog {sign * round(amount)}")
            self._record(sign * round(amount), reply)
            idle_ms, unproven = idle_ms + reply["motor_ms"], unproven + round(amount)
            step_deg = math.degrees(float(np.linalg.norm(self.steps[-1].g - mark)))
            if step_deg > _MOVED_DEG:
                if turned:  # the first movement was partly lost in the play
                    self._per_deg = unproven / step_deg
                turned, mark = turned + step_deg, self.steps[-1].g
                idle_ms, unproven = reply["motor_ms"], 0
        return turned

    def _record(self, amount: int, reply: dict[str, Any]) -> None:
        self.steps.append(Step(amount, np.array(reply["g"]), reply["pulse_us"]))


def _doubt(read_deg: float, turned_deg: float) -> str | None:
    if abs(read_deg - turned_deg) <= 1.5 + 0.15 * turned_deg and read_deg > 0.5:
        return None
    return (
        f"the sensor turned about {turned_deg:.0f}°, but by that reading the panel went "
        f"{read_deg:.1f}° that way (tilts toward the pole are negative)"
    )
