"""Commands that say where the panel should be."""

from tiltfw import job
from tiltfw.commands import parse_value
from tiltfw.common.checks import check_number
from tiltfw.common.faults import Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.controller import Board


def do_move(board: "Board", argument: str) -> object:
    tilt = parse_value(argument)
    check_number("the tilt", tilt, *board.require_unit().limits())
    return _hold(board, tilt)


def do_stow(board: "Board", _: str) -> object:
    return _hold(board, "stow")


def do_auto(board: "Board", _: str) -> object:
    return _hold(board, None)


def _hold(board: "Board", hold: float | str | None) -> object:
    unit = board.require_unit()
    if hold is not None and not unit.calibration:
        raise Fault("uncalibrated")
    unit.state.change(hold=hold)
    return job.tend(unit, board.terminal.is_wanted, ordered=True)[0].report()
