"""The event log: two files of bounded size, each a version line and then an event a line."""

import json
import os

from tiltfw import store
from tiltfw.common import dates

FORMAT = 1
FIELDS = ("time", "event", "detail", "target", "tilt")
_PATH = store.FOLDER + "/log"
_MAX_BYTES = 8000  # two flash blocks


def add(
    now: int | None, event: str, detail: str, target: float | None = None, tilt: float | None = None
) -> None:
    """A log that cannot be written must not stop the panel, so that is passed over."""
    try:
        store.make_folder()
        size = os.stat(_PATH)[6] if "log" in os.listdir(store.FOLDER) else 0
        if size > _MAX_BYTES:
            os.rename(_PATH, _PATH + ".old")
            size = 0
        heading = "" if size else '{"version": %d}\n' % FORMAT
        with open(_PATH, "a") as file:
            file.write(
                heading + json.dumps([dates.to_iso(now), event, detail, target, tilt]) + "\n"
            )
    except OSError:
        pass


def page(start: int, count: int) -> list[object]:
    """Events from number `start`, oldest first. Damaged lines are left out."""
    events: list[object] = []
    for path in (_PATH + ".old", _PATH):
        try:
            with open(path, "rb") as file:
                for line in file:
                    event = _parse(line)
                    start -= event is not None
                    if event and start < 0 and len(events) < count:
                        events.append(event)
        except OSError:
            pass
    return events


def _parse(line: bytes) -> object:
    try:
        event = json.loads(line.decode())
    except ValueError:
        return None
    return event if isinstance(event, list) and len(event) == len(FIELDS) else None
