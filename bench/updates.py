"""What an update by air costs, on real MicroPython and Mosquitto, and a simulated plain ESP32."""

import contextlib
import json
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from bench import mosquitto, rig
from bench.footprint import EVERY_FEATURE, describe_memory, fullest, memory_row
from bench.network import PLAIN
from bench.report import Figures, against_targets
from suntilt.config.source import Source
from suntilt.link import change
from suntilt.link.release import bytecode_version, files_for
from suntilt.published.sites import site_climate
from tiltfw.storage import records, update_record
from tiltfw.update.message import Signer
from tiltsim.boards.base import BaseBoard
from tiltsim.boards.cpython import CPythonBoard
from tiltsim.boards.firmware import firmware_sources
from tiltsim.boards.micropython import MicroPythonBoard
from tiltsim.world.energy import BOARDS
from tiltsim.world.world import World


def give_key(board: CPythonBoard) -> None:
    """As `rig.flash` does for real MicroPython."""
    board.files.folders.add(records.FOLDER)
    record = records.encode(update_record.new(rig.KEY, 0), update_record.FORMAT)
    board.files.contents[f"{records.FOLDER}/{update_record.NAME}"] = record


def signed(
    board: BaseBoard,
    serial: int,
    settings: Mapping[str, Any],
    files: Mapping[str, bytes] | None = None,
) -> dict[str, bytes]:
    return change.messages(Signer(rig.KEY, board.chip.unique_id), serial, settings, files)


def leave(board: BaseBoard, messages: Mapping[str, bytes]) -> None:
    """At the board's broker, which is a real one or the world's own."""
    network, board_id = board.world.network, board.chip.unique_id
    if network.reaches_loopback:
        with rig.at_its_broker(board) as broker:
            broker.retained(board_id, "update")  # it listens for the offer's echo
            broker.replace_update(board_id, messages)
    else:
        for leaf, payload in messages.items():
            network.broker.publish(f"suntilt/{board_id}/{leaf}", payload)


def retained(board: BaseBoard, leaf: str) -> bytes | None:
    network, board_id = board.world.network, board.chip.unique_id
    if network.reaches_loopback:
        with rig.at_its_broker(board) as broker:
            return broker.retained(board_id, leaf).get(leaf)
    return network.broker.retained.get(f"suntilt/{board_id}/{leaf}")


def outcome(board: BaseBoard) -> dict[str, Any]:
    return dict(json.loads(retained(board, "outcome") or b"{}"))


@contextlib.contextmanager
def board_on_mosquitto(
    changes: Mapping[str, Any], has_tls: bool = False, weigh: bool = False
) -> Iterator[MicroPythonBoard]:
    """In Kathmandu, flashed by cable, calibrated, past its trial, and taking updates by air."""
    with (
        tempfile.TemporaryDirectory() as folder,
        mosquitto.for_a_board(Path(folder), has_tls, has_largest_root=True) as broker,
    ):
        values = PLAIN | dict(changes) | broker | {"remote_updates": True}
        settings = Source(site_climate("kathmandu"), values).settings
        rig.flash_and_calibrate(Path(folder, "flash.img"), settings)
        board = rig.headless(Path(folder, "flash.img"), settings, weigh=weigh)
        board.run_until(board.world.now_s + 120)
        yield board


def _used_mwh(world: World) -> float:
    """Without the motor, which may follow the sun meanwhile."""
    return 1e6 * sum(world.usage.kwh(BOARDS["low-power"], motor_watts=0).values())


def measure() -> Figures:
    rows = []
    with board_on_mosquitto(EVERY_FEATURE, has_tls=True, weigh=True) as board:
        world, settings = board.world, board.world.wiring
        firmware = files_for(firmware_sources(), settings, bytecode_version())
        board.run_until(world.now_s + 1200)
        changes = {"New settings": ({"albedo": 0.3}, {}), "New firmware": (settings, firmware)}
        for serial, (name, (values, files)) in enumerate(changes.items(), 1):
            leave(board, signed(board, serial, values, files))
            while outcome(board)["serial"] != serial:  # until the wake that begins the download
                began_s, began_mwh = world.now_s, _used_mwh(world)
                board.run_until(world.now_s + 1)
            while outcome(board)["status"] != "taken":
                if world.now_s > began_s + 3600:
                    raise SystemExit(f"the update was not taken: {outcome(board)}")
                board.run_until(world.now_s + 1)
            cost = f"{world.now_s - began_s:.0f} s, {_used_mwh(world) - began_mwh:.0f} mWh"
            rows.append((f"{name}, from the download to the end of the trial", cost, "", True))
    online = [boot.ram for boot in board.boots if "tls" in boot.ram.free_before]
    others = [boot.ram for boot in board.boots if "tls" not in boot.ram.free_before]
    return against_targets(
        [
            *rows,
            memory_row("Memory in its fullest wake with TLS", fullest(online)),
            ("And in its fullest without the radio", describe_memory(fullest(others)), "", True),
        ]
    )
