"""Runs on MicroPython: what the firmware's update code makes of given bytes."""

import json

from tiltfw.update import manifest, message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FUNCTIONS: "dict[str, Any]" = {
    "hmac": lambda key, *pieces: message.hmac(key, *pieces).hex(),
    "hkdf_expand": lambda key, info, size: message.hkdf_expand(key, info, size).hex(),
    "parse_header": message.parse_header,
    "parse_manifest": manifest.parse,
}


def answers(path: str) -> "list[Any]":
    """Each line of the file is a function's name and its arguments, with bytes in hex. The answer
    to a ValueError is None, and any other error is left to end the run."""
    found = []
    with open(path) as file:
        for line in file:
            name, *arguments = json.loads(line)
            values = [bytes.fromhex(a) if isinstance(a, str) else a for a in arguments]
            try:
                found.append(_FUNCTIONS[name](*values))
            except ValueError:
                found.append(None)
    return found
