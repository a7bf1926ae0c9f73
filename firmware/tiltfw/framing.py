"""What both ends of the serial console must agree on."""

from binascii import crc32

MAX_LINE = 250  # the ESP32's input buffer holds 260 bytes
CANCEL = 0x15  # Ctrl-U drops the line so far


def checksum(body: bytes) -> bytes:
    return ("*%04x" % (crc32(body) & 0xFFFF)).encode()
