"""What is wired to the storm pin: a contact of either sense, or a cup anemometer."""

import math
from typing import Any

from tiltsim.world.weather import Weather

_CLOSED_SHARE = 0.35  # of a turn, for which the magnet holds the reed
_BOUNCE_S = 2e-4  # it closes, flies open and closes again, each for this long
_HAIR_S = 2e-6  # more than a float's error in the simulator's time


class WindSensor:
    def __init__(self, wiring: dict[str, Any], weather: Weather, active: set[str]) -> None:
        self._wiring, self._weather, self._active = wiring, weather, active

    def level(self, now_s: float) -> int:
        """A pull-up holds the pin high unless something closes it to ground."""
        if "wind-wire-cut" in self._active:
            return 1
        if hz := self._pulse_hz(now_s):
            since_s = (now_s + _HAIR_S) % (1 / hz)
            return int(_BOUNCE_S <= since_s < 2 * _BOUNCE_S or since_s >= _CLOSED_SHARE / hz)
        kind = self._wiring["storm_input"]
        if kind == "anemometer":
            return 0
        alarm = "wind-stuck" in self._active or self._weather.is_gale(now_s)
        return int(alarm == (kind == "normally-closed"))

    def next_edge_s(self, now_s: float) -> float:
        """Of the pulses. A contact changes only when the weather does."""
        if "wind-wire-cut" in self._active or not (hz := self._pulse_hz(now_s)):
            return math.inf
        since_s = (now_s + _HAIR_S) % (1 / hz)
        edges_s = (_BOUNCE_S, 2 * _BOUNCE_S, _CLOSED_SHARE / hz, 1 / hz)
        return now_s + _HAIR_S + next(edge for edge in edges_s if edge > since_s) - since_s

    def _pulse_hz(self, now_s: float) -> float:
        is_cups = self._wiring["storm_input"] == "anemometer" or "wind-pulses" in self._active
        if not is_cups or "wind-stuck" in self._active:
            return 0
        return float(self._weather.wind_m_s(now_s) / self._wiring["wind_m_s_per_hz"])
