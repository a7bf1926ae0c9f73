"""Updates and their trials, on real MicroPython, littlefs and Mosquitto."""

from pathlib import Path

import pytest

from bench import mosquitto, refusals, rig
from bench.power_cuts import after_each_cut
from bench.updates import board_on_mosquitto, leave, outcome, signed
from suntilt.cli import flash
from suntilt.config import keys
from suntilt.config.file import format_config
from suntilt.config.secrets import certificate
from suntilt.link.release import bytecode_version, files_for
from suntilt.scoring.simulation import talking_to
from tests.network import LOGIN, WIFI, near, needs_mosquitto
from tests.support import kathmandu, mutated
from tiltfw import VERSION

pytestmark = pytest.mark.slow
HANG = "import time; time.sleep_ms(10**8)"
BAD = {
    "ImportError": ("tiltfw/controller.py", "import json", "import missing"),
    "it hung": ("tiltfw/station/loop.py", "class Loop:", f"{HANG}\nclass Loop:"),
    "it could not report": ("tiltfw/network/mqtt.py", 'b"MQTT"', 'b"MQ"'),
    "it crashed": ("tiltfw/mount/servo_stow.py", "TYPE_CHECKING = False", "import missing"),
}


def run(board, seconds):
    board.run_until(board.world.now_s + seconds)


def events(console):
    found = []
    while page := console.ask(f"log {len(found)}")["events"]:
        found += page
    return [event[1:3] for event in found]


@needs_mosquitto
@pytest.mark.parametrize("scheme", ["mqtt", "mqtts"])
def test_an_owner_updates_a_board_from_the_desk(cli, micropython, tmp_path, monkeypatch, scheme):
    monkeypatch.setenv("SUNTILT_KEYS", str(tmp_path / "keys"))
    root = mosquitto.make_certificates(tmp_path) if scheme == "mqtts" else None
    with mosquitto.running(tmp_path, tuple(LOGIN.values()), root and tmp_path) as port:
        network = WIFI | LOGIN | {"mqtt_url": f"{scheme}://localhost:{port}"}
        network["mqtt_ca"] = root and certificate(root.name, tmp_path)
        settings = kathmandu(**network, remote_updates=True, report_minutes=5)
        config = format_config(settings | {"mqtt_ca": root and root.name, "mqtt_password": None})
        Path("suntilt.toml").write_text(config)
        monkeypatch.setenv("SUNTILT_MQTT_PASSWORD", LOGIN["mqtt_password"])
        rig.flash_and_calibrate(tmp_path / "flash.img", settings)
        rig.flash(tmp_path / "flash.img", settings, issue_key=keys.issue)
        board = rig.headless(tmp_path / "flash.img", settings)
        board.chip.unique_id = next((tmp_path / "keys").iterdir()).stem  # as when it was flashed
        with talking_to(board) as console:
            console.ask("move 25", 300)
            calibration, log = console.ask("calibration"), events(console)
        run(board, 60)

        assert "Totals    " in cli("status", "--mqtt").out
        assert "only by cable" in cli("settings", "max_tilt=70", "--mqtt").refusal
        assert not cli("settings", "albedo=0.4", "--mqtt").err
        sent = cli("settings", "albedo=0.5", "--mqtt")
        assert ("Left the new settings" in sent.out, "replaces" in sent.err) == (True, True)
        assert "Update    waiting at the broker" in cli("status", "--mqtt").out
        run(board, 420)
        assert "Update    taken" in cli("status", "--mqtt").out
        assert cli("settings", "albedo", "--mqtt", "--json").json == {"albedo": 0.5}
        assert "Saved albedo in" in cli("settings", "--save", "--mqtt").out

        newer = mutated("tiltfw/__init__.py", VERSION, "9.9.9")
        monkeypatch.setattr(flash, "firmware_sources", lambda: newer)
        assert "Left firmware" in cli("flash", "--mqtt").out
        run(board, 600)
        state = cli("status", "--mqtt", "--json").json
        assert state["update"]["status"] == "taken"
        assert (state["version"], state["reason"], state["tilt"]) == ("9.9.9", "manual", near(25))
        shown = [[e["event"], e["detail"]] for e in cli("log", "--mqtt", "--json").json["events"]]
        assert (shown[: len(log)], shown[-1]) == (log, ["updated", "9.9.9"])
        with talking_to(board) as console:
            assert (console.ask("calibration"), console.ask("get")["albedo"]) == (calibration, 0.5)


@needs_mosquitto
@pytest.mark.parametrize("why", BAD)
def test_a_bad_release_is_rolled_back_unaided(micropython, why):
    with board_on_mosquitto({"storm_pin": 27}) as board:
        files = files_for(mutated(*BAD[why]), board.world.wiring, bytecode_version())
        leave(board, signed(board, 1, {"albedo": 0.6}, files))
        run(board, 1500 if "report" in why else 1100)  # the next report is 780 s away
        result = outcome(board)
        assert (result["status"], why in result["why"]) == ("rolled-back", True)
        with talking_to(board) as console:
            assert (console.ask("get")["albedo"], console.ask("status")["fault"]) == (0.2, None)
            assert console.ask("status")["rolled_back"] == result["why"]
            assert ["rolled-back", result["why"]] in events(console)


@needs_mosquitto
def test_every_bad_change_is_refused_and_reported_and_a_good_one_is_still_taken(micropython):
    """`make bench ONLY=refusals` adds TLS, and gives the time and the memory."""
    with board_on_mosquitto({"report_minutes": 5}) as board:
        reasons = refusals.reasons(board)
        with talking_to(board) as console:
            assert console.ask("get")["albedo"] == refusals.GOOD_ALBEDO
    unsigned = ("forged", "for another board", "altered", "truncated", "padded", "of a megabyte")
    assert reasons == {
        **dict.fromkeys(unsigned, "it is not signed with this board's key"),
        "with an altered part": "part 1 is damaged",
        "with a truncated part": "part 1 is damaged",
        "with a part out of place": "part 1 is damaged",
        "with a part of a megabyte": "part 1 is damaged",
        "without a part": "part 1 is missing",
        "good": None,
        "replayed": "it is not newer than the last change",
    }


@needs_mosquitto
@pytest.mark.parametrize(("has_firmware", "every"), [(False, 59), (True, 149)])
def test_a_power_cut_in_an_update_leaves_the_old_or_the_new_which_stows(
    micropython, has_firmware, every
):
    """`make bench ONLY=power-cuts` cuts every write."""
    modes = after_each_cut("taken", every, has_firmware)
    assert modes == ["monthly"] * modes.count("monthly") + ["daily"] * modes.count("daily")
    assert (modes[0], modes[-1]) == ("monthly", "daily")


@needs_mosquitto
def test_a_power_cut_in_a_rollback_leaves_the_old_release_which_stows(micropython):
    assert set(after_each_cut("rolled-back", every=5)) == {"monthly"}


def test_by_cable_a_second_trial_still_goes_back_to_the_release_that_proved_itself(image):
    rig.flash(image, kathmandu(albedo=0.3), mutated("tiltfw/__init__.py", VERSION, "9.9.8"))
    rig.flash(image, kathmandu(albedo=0.4), mutated(*BAD["ImportError"]))
    with talking_to(rig.headless(image, kathmandu())) as console:
        assert (console.ask("ping")["version"], console.ask("get")["albedo"]) == (VERSION, 0.2)


def test_by_cable_a_release_is_on_trial_until_it_has_slept_and_read_the_sensor(image):
    rig.flash(image, kathmandu(albedo=0.3))
    board = rig.headless(image, kathmandu())
    with talking_to(board) as console:
        assert console.ask("ping")["on_trial"]
    run(board, 120)
    with talking_to(board) as console:
        assert ("on_trial" in console.ask("ping"), console.ask("get")["albedo"]) == (False, 0.3)
    rig.flash(image, kathmandu(albedo=0.4, sda_pin=18))
    board = rig.headless(image, kathmandu())
    run(board, 600)
    with talking_to(board) as console:
        assert console.ask("get")["albedo"] == 0.3
