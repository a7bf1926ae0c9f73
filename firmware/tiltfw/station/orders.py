"""The four things that an owner can tell the panel. They are only recorded here."""

from tiltfw.common.checks import Invalid, check_number
from tiltfw.common.faults import Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tiltfw.station.station import Station


def give(
    station: "Station", verb: str, tilt: "Any" = None, remote: bool = False, **also: object
) -> None:
    """`verb` is "move", "stow", "auto" or "stop". `also` goes into the state in the same write.

    Raises Invalid or Fault, and changes nothing.
    """
    state = station.state
    if remote and state.values["stopped"] == "board":
        raise Invalid("it was stopped at the board, and must be started there")
    if verb == "stop":
        state.change(stopped="remote" if remote else "board", **also)
        return
    if verb == "move":
        check_number("the tilt", tilt, *station.limits())
    if verb != "auto" and not station.calibration:
        raise Fault("uncalibrated")
    state.change(hold={"move": tilt, "stow": "stow", "auto": None}[verb], stopped=None, **also)
