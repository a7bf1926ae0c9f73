"""Finding and opening a board's serial port."""

import contextlib
import errno
from collections.abc import Iterator

import serial
from serial.tools import list_ports

from suntilt.errors import SuntiltError
from suntilt.link.console import Console

BAUD = 115200
READ_TIMEOUT_S = 0.1
# Silicon Labs, WCH, FTDI and Espressif: the USB chips on ESP32 boards.
_VENDORS = (0x10C4, 0x1A86, 0x0403, 0x303A)


def find_port(given: str | None) -> str:
    if given:
        return given
    usb = [port for port in list_ports.comports() if port.vid is not None]
    found = sorted(port.device for port in [p for p in usb if p.vid in _VENDORS] or usb)
    if not found:
        raise SuntiltError(
            "no board is found on any USB port; plug in a data cable, or give --port"
        )
    if len(found) > 1:
        raise SuntiltError(f"there are several ports ({', '.join(found)}); choose one with --port")
    return found[0]


@contextlib.contextmanager
def open_port(given: str | None) -> Iterator[serial.Serial]:
    name = find_port(given)
    try:
        port = serial.serial_for_url(
            name, BAUD, timeout=READ_TIMEOUT_S, write_timeout=5, exclusive=True
        )
    except (OSError, ValueError) as error:
        raise SuntiltError(f"{name}: {why_not_open(error)}") from None
    try:
        yield port
    except OSError as error:
        if not (isinstance(error, serial.SerialException) or error.errno == errno.EIO):
            raise
        raise SuntiltError(
            f"{name}: the connection was lost; check the cable, then try again"
        ) from None
    finally:
        with contextlib.suppress(OSError):
            port.rts = False  # before DTR falls, or closing would reset the board
        port.close()


def why_not_open(error: Exception) -> str:
    number, text = getattr(error, "errno", None), str(error)
    # Windows reports a port that is in use as denied, and gives no number.
    if number in (errno.EAGAIN, errno.EBUSY) or "PermissionError(13" in text:
        return "the port is busy; close the terminal or editor that has it open"
    if number in (errno.EACCES, errno.EPERM):
        return (
            "no permission to open the port; "
            "join the group that owns it (often dialout) and log in again"
        )
    if number == errno.ENOENT or "FileNotFoundError" in text:
        return "there is no such port; check the cable, or leave out --port to have it found"
    return "this cannot be opened as a serial port; check the name"


@contextlib.contextmanager
def connect(given: str | None) -> Iterator[Console]:
    """The console of an awake board, which then goes back to its job. Ctrl-C stops its motor."""
    with open_port(given) as port:
        console = Console(port)
        console.wake()
        try:
            yield console
        except KeyboardInterrupt:
            port.write(b"\x03")
            raise SuntiltError(
                "the motor is stopped; the board goes back to its job in ten minutes"
            ) from None
        except SuntiltError:
            console.leave()
            raise
        console.leave()
