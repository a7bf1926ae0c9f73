"""Timers in RTC memory. They outlast deep sleep but not a power cut, and wear no flash."""

import time

from tiltfw.drivers import chip
from tiltfw.storage import records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FORMAT = 1


class Timers:
    """They run on the chip's own clock, which is good to about 5%, and which no date moves."""

    def __init__(self) -> None:
        try:
            self._marks = records.decode(chip.read_memory(), _FORMAT)
        except ValueError:
            self._marks = {}

    def mark(self, name: str, value: "Any" = 0) -> None:
        """Note that this is happening now, with a value to keep beside it."""
        self._marks[name] = (int(time.time()), value)
        self._save()

    def forget(self, name: str) -> None:
        if self._marks.pop(name, None):
            self._save()

    def age_s(self, name: str) -> int | None:
        age = int(time.time() - self._marks[name][0]) if name in self._marks else -1
        return age if age >= 0 else None

    def left_s(self, name: str, span_s: float) -> int:
        """What remains of this span since the mark: 0 if it is over, or there is no mark."""
        age_s = self.age_s(name)
        return 0 if age_s is None else max(int(span_s) - age_s, 0)

    def value(self, name: str) -> "Any":
        return self._marks[name][1] if name in self._marks else 0

    def shift(self, seconds: int) -> None:
        """Follow the chip's clock, which has just been put forward by this much."""
        self._marks = {name: (at + seconds, value) for name, (at, value) in self._marks.items()}
        self._save()

    def _save(self) -> None:
        chip.write_memory(records.encode(self._marks, _FORMAT))
