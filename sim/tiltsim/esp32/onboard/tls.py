"""`tls`. To a real broker it is MicroPython's own; to the one in memory, only a verdict."""

from binascii import crc32

from tiltsim.esp32.onboard.link import call

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_real: "Any"
try:
    _real = __import__("tls")
except ImportError:  # on CPython
    _real = None

PROTOCOL_TLS_CLIENT, CERT_NONE, CERT_REQUIRED = 0, 0, 2
# Real TLS keeps its context and its socket in Python's heap. A wake weighs this much more with it.
_OBJECTS_BYTES = 3500


class SSLContext:
    def __init__(self, protocol: int) -> None:
        self.verify_mode, self._authority = CERT_NONE, b""

    def load_verify_locations(self, authority: bytes) -> None:
        self._authority = authority

    def wrap_socket(self, connection: "Any", **options: object) -> "Any":
        verify = self.verify_mode == CERT_REQUIRED
        authority, self._authority = self._authority, b""  # the chip keeps it outside the heap
        if not call("tls_start", connection.number, verify, crc32(authority), len(authority)):
            connection.tls_objects = bytearray(_OBJECTS_BYTES)
            return connection
        if _real is None:
            raise OSError("TLS to a real broker needs real MicroPython")
        context = _real.SSLContext(_real.PROTOCOL_TLS_CLIENT)
        context.verify_mode = self.verify_mode
        if authority:
            context.load_verify_locations(authority)
        return context.wrap_socket(connection, **options)
