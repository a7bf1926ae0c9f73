"""Under real MicroPython: the pipes to the world, which outlives this process's resets."""

import gc
import json
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ERRORS = {
    error.__name__: error
    for error in (
        KeyboardInterrupt,
        MemoryError,
        OSError,
        OverflowError,
        RuntimeError,
        TypeError,
        ValueError,
    )
}
_requests = open(int(sys.argv[1]), "wb")  # noqa: SIM115
_replies = open(int(sys.argv[2]), "rb")  # noqa: SIM115
_weigh_heap = "--weigh" in sys.argv


def call(name: str, *arguments: object) -> "Any":
    if _weigh_heap:
        gc.collect()
    _requests.write(json.dumps((name, arguments, gc.mem_alloc() if _weigh_heap else 0)) + "\n")
    # A reply starts with its length, so that it takes two reads and not one for each byte.
    size = int(_replies.read(4).decode())
    error, value = json.loads(_replies.read(size))
    if error:
        raise _ERRORS[error](*value)
    return value
