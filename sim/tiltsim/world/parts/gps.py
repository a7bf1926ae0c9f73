"""An NMEA receiver at 9600 baud, behind a supply switch."""

import functools
import math
import operator
import random
from collections.abc import Callable

from tiltsim.world.epoch import DAY_S, to_datetime

_BYTES_PER_S = 960


def sentence(body: str) -> bytes:
    return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n".encode()


def _angle(degrees: float, width: int, letters: str) -> str:
    whole, minutes = divmod(round(abs(degrees) * 60, 4), 60)
    return f"{int(whole):0{width}}{minutes:07.4f},{letters[degrees < 0]}"


class Gps:
    def __init__(self, latitude: float, longitude: float, rng: random.Random) -> None:
        self.latitude, self.longitude, self._rng = latitude, longitude, rng
        self.rollovers = rng.choice((0, 0, 1))  # an old receiver is 1024 weeks late
        self.sees_sky = True
        self.utc_s: Callable[[int], float] = float  # the time to report in a simulated second
        self._talker = rng.choice(("GP", "GN"))
        self._fix_at_s: float | None = None
        self._sent_until_s = 0.0
        self._bursts: dict[int, bytes] = {}

    @property
    def powered(self) -> bool:
        return self._fix_at_s is not None

    def set_power(self, on: bool, now_s: float) -> None:
        if on != self.powered:
            self._fix_at_s = now_s + self._rng.uniform(25, 45) if on else None
            self._sent_until_s = now_s

    def transmit(self, now_s: float) -> bytes:
        """What it has sent since the last call, which may end in mid-line."""
        since_s, self._sent_until_s = self._sent_until_s, now_s
        seconds = range(math.floor(since_s), math.ceil(now_s)) if self.powered else ()
        self._bursts = {s: self._bursts.get(s) or self._burst(s) for s in seconds}
        return b"".join(
            burst[int(max(since_s - s, 0) * _BYTES_PER_S) : int((now_s - s) * _BYTES_PER_S)]
            for s, burst in self._bursts.items()
        )

    def _burst(self, second: int) -> bytes:
        now = to_datetime(self.utc_s(second) - self.rollovers * 7168 * DAY_S)
        if self.sees_sky and second >= (self._fix_at_s or 0):
            place = f"{_angle(self.latitude, 2, 'NS')},{_angle(self.longitude, 3, 'EW')}"
            rmc = f"RMC,{now:%H%M%S}.00,A,{place},0.01,,{now:%d%m%y},,,A"
            gga = f"GGA,{now:%H%M%S}.00,{place},1,07,1.2,120.0,M,,M,,"
        else:
            rmc, gga = "RMC,000012.00,V,,,,,,,060180,,,N", "GGA,000012.00,,,,,0,00,99.99,,,,,,"
        burst = bytearray(sentence(self._talker + gga) + sentence(self._talker + rmc))
        if self._rng.random() < 0.1:  # noise on the wire
            burst[self._rng.randrange(len(burst))] ^= 1 << self._rng.randrange(8)
        return bytes(burst)
