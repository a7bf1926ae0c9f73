"""Timers in RTC memory. They outlast deep sleep but not a power cut, and wear no flash."""

import time

from machine import RTC

from tiltfw import store

_FORMAT = 1


class Memory:
    def __init__(self) -> None:
        try:
            self._marks = store.decode(RTC().memory(), _FORMAT)
        except ValueError:
            self._marks = {}

    def mark(self, name: str, value: int = 0) -> None:
        """Note that this is happening now, with a number to keep beside it."""
        self._marks[name] = (int(time.time()), value)
        self._save()

    def forget(self, name: str) -> None:
        if self._marks.pop(name, None):
            self._save()

    def age_s(self, name: str) -> int | None:
        """By the chip's own clock, which is good to about 5%."""
        age = int(time.time() - self._marks[name][0]) if name in self._marks else -1
        return age if age >= 0 else None

    def value(self, name: str) -> int:
        return int(self._marks[name][1]) if name in self._marks else 0

    def _save(self) -> None:
        RTC().memory(store.encode(self._marks, _FORMAT))
