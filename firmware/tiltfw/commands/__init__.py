"""The console's commands. Each checks its argument before it changes anything."""

import json

from tiltfw.common.checks import Invalid, check_number, invalid
from tiltfw.transient import Transient

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tiltfw.controller import Board


# Command: its module here, then its argument, which is in brackets if it is optional
COMMANDS = {
    "ping": "inform",
    "help": "inform",
    "status": "inform",
    "get": "inform",
    "log": "inform [START]",
    "resume": "inform",
    "plan": "plan MODE [MONTH]",
    "move": "steer TILT",
    "stow": "steer",
    "auto": "steer",
    "set": "set NAME VALUE",
    "clock": "configure [TIME]",
    "calibration": "configure [JSON]",
    "centre": "jog",
    "jog": "jog AMOUNT",
    "probe": "probe",
}


def run(board: "Board", verb: str, argument: str) -> object:
    if verb not in COMMANDS:
        raise Invalid("%s is not a command; type help" % repr(verb)[:30])
    module, _, takes = COMMANDS[verb].partition(" ")
    if (argument and not takes) or (not argument and takes[:1] not in ("", "[")):
        raise Invalid("usage: " + usage(verb))
    with Transient():
        loaded = __import__("tiltfw.commands." + module, None, None, ("do_" + verb,))
        return getattr(loaded, "do_" + verb)(board, argument)


def usage(verb: str) -> str:
    return (verb + " " + COMMANDS[verb].partition(" ")[2]).strip()


def parse_value(text: str) -> "Any":
    """JSON, or else the bare word."""
    # Before 1.26, MicroPython loads JSON whose closing brackets are missing.
    if text.count("[") == text.count("]") and text.count("{") == text.count("}"):
        try:
            return int(text[2:], 16) if text[:2] == "0x" else json.loads(text)
        except ValueError:
            pass
    return text


def parse_whole(name: str, text: str, low: int, high: int) -> int:
    value = parse_value(text)
    check_number(name, value, low, high)
    return int(value)


def parse_record(text: str) -> "dict[str, Any]":
    value = parse_value(text)
    if not (isinstance(value, dict) and all(isinstance(key, str) for key in value)):
        raise invalid("the argument", text, "a JSON object")
    return value
