"""The serial console: lines in, one-line replies out. docs/console.md is its manual."""

import json
import sys
import time

from tiltfw import VERSION, commands
from tiltfw.common.checks import Invalid
from tiltfw.common.faults import Fault
from tiltfw.drivers import power
from tiltfw.framing import CANCEL, MAX_LINE, checksum
from tiltfw.transient import Transient

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.controller import Board

WINDOW_MS = 5000  # after a reset
IDLE_MS = 60_000  # after a command
_HALF_LINE_MS = 15_000


def serve(board: "Board") -> bool:
    """Answer commands until `resume`, or until nobody is there. Returns whether there was one."""
    print("\n# suntilt %s: type help within %d s" % (VERSION, WINDOW_MS // 1000))
    line, size = bytearray(), 0  # `size` goes on counting when the line is full
    command_at = byte_at = time.ticks_ms()
    patience_ms, stormy, answered = WINDOW_MS, False, False
    while True:
        power.feed()
        stormy = _mind_the_storm(board, stormy)
        byte, now = board.terminal.read(200), time.ticks_ms()
        # Only a command extends the stay for long, so noise cannot keep the board awake.
        leaving = time.ticks_diff(now, command_at) > patience_ms
        if size and (leaving or time.ticks_diff(now, byte_at) > _HALF_LINE_MS):
            _reply("", "error", {"message": "half a line was dropped"})
            line, size = bytearray(), 0
        if leaving:
            return answered
        if byte is None:
            continue
        byte_at, patience_ms = now, IDLE_MS
        if byte in (10, 13) and size:
            verb = _answer(board, bytes(line), size)
            if verb == "resume":
                return True
            line, size = bytearray(), 0
            if verb:
                command_at, answered = time.ticks_ms(), True
        elif byte == CANCEL:
            line, size = bytearray(), 0
        elif byte in (8, 127):
            if 0 < size <= MAX_LINE:
                line, size = line[:-1], size - 1
                sys.stdout.write("\b \b")
        elif byte not in (10, 13):
            size += 1
            if size <= MAX_LINE:
                line.append(byte)
                if line[0] != ord("@") and 32 <= byte < 127:  # people get an echo
                    sys.stdout.write(chr(byte))


def _mind_the_storm(board: "Board", was_stormy: bool) -> bool:
    stormy = board.unit is not None and board.unit.storm_contact_closed()
    if board.unit and stormy and not was_stormy:
        with Transient():
            from tiltfw import job

            job.tend(board.unit, board.terminal.is_wanted)
    return stormy


def _answer(board: "Board", line: bytes, size: int) -> str | None:
    """Reply to one line. Returns its command if that was carried out."""
    tag = ""
    try:
        tag, text = _split_tag(line)
        if size > MAX_LINE:
            raise Invalid("the line is longer than %d bytes" % MAX_LINE)
        if min(line) < 32 or max(line) > 126:
            raise Invalid("the line is not plain text")
        if tag:
            if line[-5:] != checksum(line[:-5]):
                raise Invalid("the checksum is wrong or missing")
            text = text[:-5]
        verb, _, argument = text.decode().strip().partition(" ")
        _reply(tag, "ok", commands.run(board, verb.lower(), argument.strip()))
        return verb.lower()
    except Invalid as error:
        _reply(tag, "error", {"message": error.args[0]})
    except Fault as fault:
        _reply(tag, "error", {"message": fault.name, "fault": fault.name})
    except Exception as error:  # the console must stay usable, to mend whatever this is
        _reply(tag, "error", {"message": repr(error)[:80], "fault": "crash"})
    return None


def _split_tag(line: bytes) -> tuple[str, bytes]:
    tag, _, rest = line.partition(b" ")
    if tag[:1] == b"@" and len(tag) < 11 and tag[1:].isdigit():
        return tag.decode() + " ", rest
    return "", line


def _reply(tag: str, outcome: str, content: object) -> None:
    # The line end in front closes a person's echo, or any noise.
    print("\n" + tag + outcome, json.dumps(content))
