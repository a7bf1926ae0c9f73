"""What both ends of the serial console must agree on."""

from binascii import crc32

MAX_LINE = 250  # the ESP32's input buffer holds 260 bytes
CANCEL = 0x15  # Ctrl-U drops the line so far


def checksum(body: bytes) -> bytes:
    return ("*%04x" % (crc32(body) & 0xFFFF)).encode()


def has_request(typed: bytes) -> bool:
    """Whether this holds a line that noise cannot have made: `stop`, or one with a checksum."""
    for line in typed.replace(b"\n", b"\r").split(b"\r")[:-1]:
        line = line[line.rfind(bytes((CANCEL,))) + 1 :]
        if line.lower().strip().endswith(b"stop") or line[-5:] == checksum(line[:-5]):
            return True
    return False
