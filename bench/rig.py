"""Real MicroPython boards for benchmarks and tests."""

import contextlib
import threading
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from suntilt.link import mqtt
from suntilt.link.calibration import calibrate
from suntilt.link.console import Console
from suntilt.link.install import IssueKey, Progress, install
from suntilt.link.ports import open_port
from suntilt.scoring.simulation import talking_to
from tiltfw.storage import update_record
from tiltsim.boards.base import BaseBoard
from tiltsim.boards.firmware import firmware_sources
from tiltsim.boards.micropython import MicroPythonBoard
from tiltsim.boards.virtual import VirtualBoard
from tiltsim.esp32.flash import Flash
from tiltsim.esp32.model import Model
from tiltsim.world.epoch import wall_clock_s
from tiltsim.world.faults import Injection
from tiltsim.world.parts.phone import reading_deg
from tiltsim.world.world import World

NOVEMBER_2030_S = 974_000_000
KEY = bytes(range(32))  # for updates by air


@contextlib.contextmanager
def plugged_in(
    image: Path,
    wiring: dict[str, Any],
    idle_speed: float = 1,
    model: Model | None = None,
    faults: Iterable[str] = (),
    native_usb: bool = False,
) -> Iterator[VirtualBoard]:
    world = World(wiring, wall_clock_s())
    board = VirtualBoard(world, Flash(image), 500, idle_speed, model, native_usb)
    board.world.inject(Injection(name, 0) for name in faults)
    thread = threading.Thread(target=board.run)
    thread.start()
    try:
        yield board
    finally:
        board.stopping = True
        thread.join()


def flash(
    image: Path,
    settings: dict[str, Any],
    sources: Mapping[str, str] | None = None,
    progress: Progress = lambda step, done: None,
    issue_key: IssueKey = lambda board_id, bytecode, old: update_record.new(KEY, 0),
) -> None:
    with plugged_in(image, settings) as board, open_port(board.port) as port:
        install(port, sources or firmware_sources(), settings, progress, issue_key=issue_key)
        Console(port).wake(is_booting=True)


def headless(image: Path, wiring: dict[str, Any], **options: Any) -> MicroPythonBoard:
    """The image in virtual time, with the parts that `plugged_in` gives it, and a right clock.
    A broker at localhost is a real one."""
    world = World(wiring, NOVEMBER_2030_S)
    world.network.reaches_loopback = "://localhost:" in (wiring["mqtt_url"] or "")
    world.weather.indoors = True
    world.rtc.set_right()
    return MicroPythonBoard(world, Flash(image), **options)


def at_its_broker(board: BaseBoard) -> contextlib.AbstractContextManager[mqtt.Broker]:
    """The tool's connection to the real broker that this board reports to."""
    names = ("mqtt_url", "mqtt_user", "mqtt_password", "mqtt_ca")
    return mqtt.connect(mqtt.Login(*(board.world.wiring[name] for name in names)))


def flash_and_calibrate(
    image: Path, settings: dict[str, Any], sources: Mapping[str, str] | None = None
) -> None:
    flash(image, settings, sources)
    board = headless(image, settings)
    with talking_to(board) as console:
        world = board.world
        calibrate(console, lambda _: reading_deg(world.mount.tilt, world.sensor.incline_deg))
