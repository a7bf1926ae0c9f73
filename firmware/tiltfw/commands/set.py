"""The command that changes settings."""

from tiltfw import store
from tiltfw.commands import parse_record, parse_value
from tiltfw.transient import Transient

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.controller import Board
    from tiltfw.store import Record


def do_set(board: "Board", argument: str) -> object:
    name, _, text = argument.partition(" ")
    changes = parse_record(argument) if argument[0] == "{" else {name: parse_value(text.strip())}
    with Transient():
        _save(board.unit.settings if board.unit else {}, changes)
    board.load()
    from tiltfw import log

    log.add(board.require_unit().now(), "settings", " ".join(sorted(changes))[:80])
    return changes


def _save(old: "Record", changes: "Record") -> None:
    from tiltfw.settings import schema as settings

    store.save("settings", settings.FORMAT, settings.validate(old, changes))
