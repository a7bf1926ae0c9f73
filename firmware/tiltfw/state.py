"""What the controller remembers on flash between wakes."""

from tiltfw import store
from tiltfw.common.checks import Invalid, check_number, check_numbers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.store import Record

FORMAT = 1
_FRESH: "Record" = {
    "hold": None,  # the owner's tilt, or "stow"
    "reason": None,  # of the last target, so that a storm outlasts a power cut
    "fault": None,  # as last logged
    "failures": 0,  # moves in a row that began and did not finish
    "move_fault": None,  # why the last one did not
    "servo": None,  # its last pulse and tilt: see seating.py
    "fix": None,  # latitude and longitude from the GPS
}


def _check(record: "Record") -> "Record":
    values = _FRESH.copy()
    values.update(record)
    if values["hold"] not in (None, "stow"):
        check_number("hold", values["hold"], -90, 90)
    check_number("failures", values["failures"], 0, 100)
    if values["servo"] is not None:
        if not (isinstance(values["servo"], list) and len(values["servo"]) == 2):
            raise Invalid("servo")
        check_numbers("servo", [values["servo"][0], values["servo"][1] or 0], 2, -180, 3000)
    if values["fix"] is not None:
        check_numbers("fix", values["fix"], 2, -180, 180)
    return values


class State:
    def __init__(self) -> None:
        self.values = store.load("state", FORMAT, _check) or _FRESH.copy()

    def change(self, **changes: object) -> None:
        """Writes to flash only if something is different."""
        values = self.values.copy()
        values.update(changes)
        if values != self.values:
            store.save("state", FORMAT, values)
            self.values = values
