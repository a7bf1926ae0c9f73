"""Commands that only tell."""

from tiltfw import VERSION, log
from tiltfw.commands import COMMANDS, parse_whole, usage
from tiltfw.common.faults import bare_report
from tiltfw.survey import Survey

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.controller import Board


_LOG_PAGE = 10


def do_ping(board: "Board", _: str) -> object:
    return {"firmware": "suntilt", "version": VERSION}


def do_help(board: "Board", _: str) -> object:
    return {"commands": [usage(verb) for verb in sorted(COMMANDS)]}


def do_get(board: "Board", _: str) -> object:
    return board.require_unit().settings


def do_status(board: "Board", _: str) -> object:
    return Survey(board.unit).report() if board.unit else bare_report("no-settings")


def do_log(_: "Board", argument: str) -> object:
    return {"events": log.page(parse_whole("the start", argument or "0", 0, 9999), _LOG_PAGE)}


def do_resume(board: "Board", _: str) -> object:
    return {}  # the console then leaves
