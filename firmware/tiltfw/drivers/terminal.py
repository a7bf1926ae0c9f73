"""The serial console's bytes, without ever blocking on them."""

import select
import sys


class Terminal:
    def __init__(self) -> None:
        self._poll = select.poll()
        self._poll.register(sys.stdin, select.POLLIN)
        self._peeked: int | None = None

    def read(self, timeout_ms: int) -> int | None:
        """One byte: readiness promises no more than that."""
        byte, self._peeked = self._peeked, None
        if byte is None and self._poll.poll(timeout_ms):
            return int(sys.stdin.buffer.read(1)[0])
        return byte

    def is_wanted(self) -> bool:
        """Whether someone has typed. The end of the last line does not count."""
        while (byte := self.read(0)) in (10, 13):
            pass
        self._peeked = byte
        return byte is not None
