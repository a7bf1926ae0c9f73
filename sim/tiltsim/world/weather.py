"""Temperature and wind, as far as the parts feel them."""

import math
import random
from typing import Any

from tiltsim.world.epoch import DAY_S

_BENCH_C = 20.0
_GUSTS_S, _LULL_S = 4 * 3600, 300  # a storm lets up for the end of each period
_GUST_HZ = 0.1


class Weather:
    """`active` is the world's own set of troubles."""

    def __init__(
        self, wiring: dict[str, Any], active: set[str], sway_deg: float, rng: random.Random
    ) -> None:
        self._wiring, self._active, self._sway_deg = wiring, active, sway_deg
        self._sway_hz = rng.uniform(0.9, 1.6)
        self._temperature = (math.inf, _BENCH_C)  # the minute, and its value
        self.indoors = False  # on the bench: a steady temperature
        self.motor_chill_c = 0.0  # for trying a cold motor beside a sensor that does not drift
        self.breeze_m_s = min(3.0, wiring["release_wind_m_s"] / 2)

    def temperature_c(self, now_s: float) -> float:
        """A rough climate: colder and more seasonal toward the poles."""
        if self.indoors:
            return _BENCH_C
        if self._temperature[0] != now_s // 60:
            latitude, days = self._wiring["latitude"], now_s // 60 * 60 / DAY_S
            summer = -math.cos(math.tau * (days - 15) / 365.25)
            afternoon = math.cos(math.tau * (days + (self._wiring["longitude"] or 0) / 360 - 0.6))
            mean_c = 27 - 0.3 * abs(latitude) + 0.25 * latitude * summer
            self._temperature = now_s // 60, mean_c + 5 * afternoon
        return self._temperature[1]

    def widest_swing_c(self) -> float:
        """The furthest that this climate gets from the bench."""
        latitude = abs(self._wiring["latitude"])
        return float(abs(27 - 0.3 * latitude - _BENCH_C) + 0.25 * latitude + 5)

    def vigour(self, now_s: float) -> float:
        """A motor's speed as a share of that on the bench: grease stiffens, and wind resists."""
        warmer_c = self.temperature_c(now_s) - self.motor_chill_c - _BENCH_C
        cold = 1 + warmer_c * (0.002 if warmer_c > 0 else 0.005)
        return cold * (0.95 if "storm" in self._active else 1)

    def is_gale(self, now_s: float) -> bool:
        return "storm" in self._active and now_s % _GUSTS_S < _GUSTS_S - _LULL_S

    def wind_m_s(self, now_s: float) -> float:
        if self.is_gale(now_s):
            return float(self._wiring["stow_wind_m_s"] + 5)
        fresh = "storm" in self._active or "wind" in self._active
        return float(self._wiring["release_wind_m_s"] * 0.7 if fresh else self.breeze_m_s)

    def next_change_s(self, now_s: float) -> float:
        if "storm" not in self._active:
            return math.inf
        period_end_s = (now_s // _GUSTS_S + 1) * _GUSTS_S
        return period_end_s - _LULL_S if now_s < period_end_s - _LULL_S else period_end_s

    def sway_deg(self, now_s: float) -> float:
        """The panel rings at the mount's own frequency, harder and softer with the gusts."""
        if "storm" not in self._active and "wind" not in self._active:
            return 0.0
        gust = 0.85 + 0.15 * math.sin(math.tau * _GUST_HZ * now_s)
        return self._sway_deg * gust * math.sin(math.tau * self._sway_hz * now_s)
