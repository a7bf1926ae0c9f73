"""The simulator's one real socket. It takes a port and no address, so it cannot leave this host."""

import contextlib
import select
import socket

from tiltsim.world.network.services import LOOPBACK

_PATIENCE_S = 0.02  # real time for a real broker, since the board's own may pass in no time


class Loopback:
    """Raises OSError if nothing listens there."""

    def __init__(self, port: int) -> None:
        self._socket = socket.create_connection((LOOPBACK, port), timeout=2)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def send(self, data: bytes) -> None:
        with contextlib.suppress(OSError):  # the next read tells of it
            self._socket.sendall(data)

    def receive(self, count: int) -> bytes | None:
        """None if nothing is waiting, and no bytes once it has closed."""
        if not select.select([self._socket], [], [], _PATIENCE_S)[0]:
            return None
        try:
            return self._socket.recv(count)
        except OSError:
            return b""

    def close(self) -> None:
        self._socket.close()
