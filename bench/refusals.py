"""Changes that a board must refuse, on real MicroPython and Mosquitto, and what they cost it."""

from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor

from bench import rig
from bench.footprint import EVERY_FEATURE, Row, fullest, memory_row
from bench.report import Figures, against_targets
from bench.updates import board_on_mosquitto, leave, outcome, retained, signed
from suntilt.link import change
from tiltfw.update.message import Signer
from tiltsim.boards.micropython import MicroPythonBoard

GOOD_ALBEDO = 0.3
_GOOD = "good"
_BAD_SETTINGS, _FILES = {"albedo": 0.5}, {"tiltfw.pack": bytes(2500)}
_MEGABYTE = b"x" * 10**6
_PATIENCE_S, _STEP_S = 3600, 30
_LONGEST_RADIO_S = 60


def flipped(data: bytes) -> bytes:
    return data[:9] + bytes([data[9] ^ 1]) + data[10:]


def _changes(board: MicroPythonBoard) -> Iterator[tuple[str, dict[str, bytes]]]:
    """Bad offers and bad parts take turns, so that each has another outcome than the last."""

    def spoiled(serial: int, leaf: str, spoil: Callable[[bytes], bytes]) -> dict[str, bytes]:
        messages = signed(board, serial, _BAD_SETTINGS, _FILES)
        messages[leaf] = spoil(messages[leaf])
        return {leaf: payload for leaf, payload in messages.items() if payload}

    forger, neighbour = Signer(bytes(32), board.chip.unique_id), Signer(rig.KEY, "240ac4000000")
    yield "forged", change.messages(forger, 1, _BAD_SETTINGS)
    yield "without a part", spoiled(2, "update/2/1", lambda _: b"")
    yield "for another board", change.messages(neighbour, 3, _BAD_SETTINGS)
    whole = signed(board, 4, _BAD_SETTINGS, _FILES)
    yield "with a part out of place", whole | {"update/4/1": whole["update/4/0"]}
    yield "altered", spoiled(5, "update", flipped)
    yield "with an altered part", spoiled(6, "update/6/1", flipped)
    yield "truncated", spoiled(7, "update", lambda offer: offer[:-1])
    yield "with a truncated part", spoiled(8, "update/8/1", lambda part: part[:500])
    yield "padded", spoiled(9, "update", lambda offer: offer * 300)
    yield "with a part of a megabyte", spoiled(10, "update/10/1", lambda _: _MEGABYTE)
    yield "of a megabyte", spoiled(11, "update", lambda _: _MEGABYTE)
    good = signed(board, 12, {"albedo": GOOD_ALBEDO})
    yield _GOOD, good
    yield "replayed", good


def reasons(board: MicroPythonBoard) -> dict[str, str | None]:
    """Why each change was refused, as the board told its broker. One of them is good."""
    world, found = board.world, {}
    for name, messages in _changes(board):
        before, give_up_s = outcome(board), world.now_s + _PATIENCE_S
        leave(board, messages)
        while (result := outcome(board)) == before or not _is_over(board, result["status"]):
            if world.now_s > give_up_s:
                raise SystemExit(f"the board did not finish with a change ({name}): {result}")
            board.run_until(world.now_s + _STEP_S)
        found[name] = result["refusal"] or result["why"]
    return found


def _is_over(board: MicroPythonBoard, status: str | None) -> bool:
    return status not in ("downloading", "downloaded") and not retained(board, "update")


def _rows(has_tls: bool) -> list[Row]:
    with board_on_mosquitto(EVERY_FEATURE | {"report_minutes": 5}, has_tls, weigh=True) as board:
        found = reasons(board)
    is_good_taken = found.pop(_GOOD) is None
    refused, radio_s = sum(map(bool, found.values())), board.chip.radio.longest_s
    ram = fullest(boot.ram for boot in board.boots if "wifi" in boot.ram.free_before)
    return [
        (
            f"Refused {'with' if has_tls else 'without'} TLS",
            f"{refused} of {len(found)}",
            "all",
            refused == len(found) and is_good_taken,
        ),
        (
            "Longest use of the radio",
            f"{radio_s:.0f} s",
            f"{_LONGEST_RADIO_S} s",
            radio_s <= _LONGEST_RADIO_S,
        ),
        memory_row("Memory", ram),
    ]


def measure() -> Figures:
    with ProcessPoolExecutor() as pool:
        return against_targets(row for rows in pool.map(_rows, (False, True)) for row in rows)
