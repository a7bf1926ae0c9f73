"""Both promises, against what the first release wrote."""

import json
import lzma
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from bench import rig
from suntilt.cli.app import build_app
from suntilt.config.file import read_config
from suntilt.config.source import Source
from suntilt.scoring.simulation import talking_to
from tiltfw import VERSION
from tiltsim.world.faults import Injection

RELEASED = Path(__file__).parent.parent / "released"
SURFACE = json.loads((RELEASED / "surface.json").read_text())
CONFIG = RELEASED / "suntilt.toml"
WIRING = Source.from_config(read_config(CONFIG)).settings
# Each of its console commands, with the keys of the reply
STATUS = "time latitude mode model reason target tilt battery_v fault"
CONSOLE = {
    "ping": "firmware version",
    "help": "commands",
    "status": STATUS,
    "clock 2030-11-12T12:00:00Z": "time",
    "plan daily 2": "tilts",
    "log 1": "events",
    "probe": "bus_stuck addresses swapped sensor_id g sensor_fault time closed battery_v gps",
    "jog -1300": "g pulse_us motor_ms",
    "calibration": "calibration",
    'set {"albedo": 0.3}': "albedo",
    "move 12": STATUS,
    "stow": STATUS,
    "auto": STATUS,
    "resume": "",
}


@pytest.fixture
def old_image(micropython, tmp_path):
    path = tmp_path / "old.img"
    path.write_bytes(lzma.decompress((RELEASED / "board.img.xz").read_bytes()))
    return path


def test_every_flag_still_exists():
    commands = typer.main.get_command(build_app()).commands
    for name, flags in SURFACE["flags"].items():
        assert set(flags) <= {flag for option in commands[name].params for flag in option.opts}


@pytest.mark.parametrize("words", ["plan", "compare", "simulate --days 2"])
def test_the_old_settings_file_gives_every_old_key(cli, words):
    document = cli(*words.split(), "--config", CONFIG, "--json").json
    assert set(SURFACE["keys"][words.split()[0]]) <= set(document)


def test_the_tool_works_the_old_firmware_and_updates_it_with_nothing_lost(old_image, cli):
    def documents(port):
        found = {name: cli(name, "--json", *port) for name in ("status", "log", "check", "doctor")}
        for name, result in found.items():
            assert set(SURFACE["keys"][name]) <= set(result.json)
        assert found["log"].json["events"][: len(SURFACE["events"])] == SURFACE["events"]
        assert (found["status"].json["reason"], found["status"].json["target"]) == ("manual", 40)
        return cli("settings", "--json", *port).json

    with rig.plugged_in(old_image, WIRING) as board:
        port = ("--port", board.port)
        assert SURFACE["settings"].items() <= documents(port).items()
        assert "suntilt flash" in cli("stop", *port).refusal
        assert cli("flash", "--config", CONFIG, *port).status == 0
        assert (SURFACE["settings"] | {"calm_minutes": 30}).items() <= documents(port).items()
        assert cli("move", 20, *port).status == 0  # on the old calibration
        assert board.world.mount.tilt == pytest.approx(20, abs=1)


def test_the_new_firmware_answers_the_old_tool(old_image):
    """Its files go in as mip puts them, so that it must open the old settings too."""
    root = Path(__file__).parent.parent.parent
    with rig.plugged_in(old_image, WIRING) as board:
        mpremote = [sys.executable, "-m", "mpremote", "connect", board.port]
        steps = ["rm", "-r", ":/fw", "+", "mip", "install", root / "package.json"]
        subprocess.run([*mpremote, *steps], check=True, capture_output=True)  # main.py stays old
    with talking_to(rig.headless(old_image, WIRING)) as console:
        assert console.version == VERSION
        assert console.ask("get") == SURFACE["settings"]  # it refuses a key that it does not know
        for command, keys in CONSOLE.items():
            reply = console.ask(command, 300)
            assert (set(keys.split()) <= set(reply), reply.get("fault")) == (True, None)


def test_an_update_cut_at_any_step_leaves_a_board_that_boots_and_tilts(old_image):
    steps = {}

    def note(step, done):
        steps.setdefault((step, round(done * 4)), old_image.read_bytes())

    rig.flash(old_image, WIRING, progress=note)
    versions = []
    for image in [*steps.values(), old_image.read_bytes()]:
        old_image.write_bytes(image)
        board = rig.headless(old_image, WIRING)
        with talking_to(board) as console:
            versions.append(console.version)
            assert console.ask("status")["target"] == 40
            console.ask("move 33", 300)
        assert board.world.mount.tilt == pytest.approx(33, abs=0.8)
    assert versions == sorted(versions)
    assert (versions[0], versions[-3:]) == ("0.1.0", [VERSION] * 3)


@pytest.mark.parametrize("trouble", ["hang", "brownout"])
def test_the_old_firmware_leaves_the_motor_running_and_the_new_does_not(old_image, trouble):
    def broken_rules():
        board = rig.headless(old_image, WIRING)
        with talking_to(board) as console:
            board.world.inject([Injection(trouble, board.world.now_s)])
            console.port.write(b"move 10\r")
            console.port.wait(20)
        return list(board.world.safety.violations)

    assert broken_rules() == ["ran unattended"]
    rig.flash(old_image, WIRING)
    assert broken_rules() == []
