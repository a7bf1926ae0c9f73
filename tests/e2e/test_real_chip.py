"""Where a real board is harsher than a first guess: other chips, a full flash, a slow boot."""

import contextlib

import pytest

from bench import rig
from suntilt.errors import SuntiltError
from suntilt.link.install import install
from suntilt.link.ports import open_port
from suntilt.link.selftest import examine_chip
from suntilt.scoring.simulation import talking_to
from tests.support import Roof, kathmandu, mutated
from tiltsim.boards.port import Port
from tiltsim.esp32 import costs, model
from tiltsim.world.faults import Injection


@pytest.mark.parametrize(
    ("chip", "pin", "cause"),
    [(model.S3, 18, "original ESP32"), (model.WROVER, 16, "PSRAM"), (model.PICO, 17, "flash")],
    ids=["s3", "wrover", "pico"],
)
def test_flash_refuses_before_it_writes(micropython, cli, tmp_path, chip, pin, cause):
    cli("init", "--lat", 1, "--pin", f"servo={pin}")
    with rig.plugged_in(tmp_path / "flash.img", kathmandu(), model=chip) as board:
        assert cause in cli("flash", "--port", board.port).refusal
    assert b"tiltfw" not in (tmp_path / "flash.img").read_bytes()


def test_on_a_full_littlefs_it_stows_and_every_command_names_the_cause(image, cli):
    """github.com/AnthonyKNorman/Xiaomi_LYWSD03MMC_for_HA/issues/4"""
    board = rig.headless(image, kathmandu())
    world = board.world
    world.inject([Injection("flash-full", 0), Injection("storm", world.now_s + 600)])
    board.run_until(world.now_s + 700)
    assert (board.wakes[-1].report["fault"], abs(world.mount.tilt) < 1.5) == ("flash-full", True)
    with rig.plugged_in(image, kathmandu(), faults=["flash-full"]) as board:
        port = ("--port", board.port)
        assert "flash is full" in cli("flash", "--site", "kathmandu", *port).refusal
        assert "flash-full" in cli("status", "--json", *port).json["faults"]
        assert "flash-full" in cli("doctor", *port).out


def test_flash_and_what_follows_wait_for_a_boot_of_ten_seconds(image, cli):
    with rig.plugged_in(image, kathmandu()) as board:
        board.chip.slow_boot_s = 10
        assert "Clock set" in cli("flash", "--site", "kathmandu", "--port", board.port).out


def time_to_console_s(board):
    with contextlib.closing(Port(board)) as port:
        board.chip.cut_power(0)
        began_s = board.world.now_s
        while b"type help" not in board.chip.output:
            port.wait(0.01)
        return board.world.now_s - began_s


def test_both_interpreters_boot_in_the_time_that_doctor_says_is_assumed(image):
    for board in (rig.headless(image, kathmandu()), Roof().board):
        assert time_to_console_s(board) == pytest.approx(costs.CONSOLE_S, rel=0.15)
    with talking_to(rig.headless(image, kathmandu())) as console:
        assert examine_chip(console)[-1].ok
        found = console.ask("selftest")
    assert found["target_ms"] / 1000 == pytest.approx(costs.TARGET_S, rel=0.3)


def test_a_packed_release_that_fails_to_start_is_named_as_that(micropython, tmp_path):
    sources = mutated("tiltfw/station/station.py", "from array import array", "raise MemoryError")
    with (
        rig.plugged_in(tmp_path / "flash.img", kathmandu()) as board,
        open_port(board.port) as port,
    ):
        install(port, sources, kathmandu(), lambda step, done: None)
    broken = rig.headless(tmp_path / "flash.img", kathmandu())
    with pytest.raises(SuntiltError, match="firmware fails to start"), talking_to(broken):
        pass
