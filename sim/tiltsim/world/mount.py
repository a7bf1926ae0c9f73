"""The mechanics. Only the simulator knows the true tilt."""

import math
import random


class Mount:
    """A drive at `position`, from -1 to 1 between the end stops, and a panel on a linkage."""

    def __init__(self, low: float, high: float, rng: random.Random) -> None:
        self.stops = low - rng.uniform(4, 6), high + rng.uniform(4, 6)
        self.backlash = rng.uniform(0.4, 1.2)
        self._bend = rng.uniform(-0.12, 0.12)  # the linkage is up to 24% faster at one end
        self._lag_s = rng.uniform(0.02, 0.05)  # inertia
        self.half_span = (self.stops[1] - self.stops[0]) / 2
        self.position = self.speed = 0.0
        self.tilt = self._linkage(0)
        self.jammed = False

    def place(self, tilt: float) -> None:
        """Force the panel to a tilt, and the drive with it."""
        self.tilt = min(max(tilt, self.stops[0] + 1), self.stops[1] - 1)
        low, high = -1.0, 1.0
        for _ in range(30):
            self.position = (low + high) / 2
            too_low = self._linkage(self.position) < self.tilt
            low, high = (self.position, high) if too_low else (low, self.position)

    def step(self, seconds: float, wanted_speed: float) -> bool:
        """Advance a short time. Returns whether something blocked the drive."""
        self.speed += (wanted_speed - self.speed) * (1 - math.exp(-seconds / self._lag_s))
        position = self.position + self.speed * seconds
        if self.jammed or abs(position) > 1:
            self.speed = 0.0
            return True
        if not wanted_speed and abs(self.speed) * self.half_span < 0.02:
            self.speed = 0.0  # friction holds it
        self.position = position
        driven, play = self._linkage(position), self.backlash / 2
        self.tilt = min(max(self.tilt, driven - play), driven + play)
        return False

    def _linkage(self, position: float) -> float:
        bent = position + self._bend * (position * position - 1)
        return self.stops[0] + self.half_span * (bent + 1)
