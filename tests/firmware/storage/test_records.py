import json
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from suntilt.scoring.simulation import talking_to
from tests.support import Roof, new_board
from tiltfw.storage import records as store


def sealed(line):
    return line + b"\n%08x\n" % zlib.crc32(line)


def test_every_flipped_byte_and_every_cut_is_noticed():
    data = store.encode({"latitude": 27.7}, 1)
    assert store.decode(data, 1) == {"latitude": 27.7}
    for i in range(len(data)):
        for damaged in (data[:i], data[:i] + bytes([data[i] ^ 1]) + data[i + 1 :]):
            with pytest.raises(ValueError):
                store.decode(damaged, 1)


def test_another_version_is_not_guessed_at():
    with pytest.raises(ValueError, match="version"):
        store.decode(store.encode({}, 2), 1)


@given(st.binary(max_size=60), st.booleans())
def test_arbitrary_bytes_as_settings_leave_the_board_still(data, with_right_crc):
    board = new_board()
    garbage = sealed(data) if with_right_crc else data
    board.files.folders.add("/data")
    board.files.contents = {"/data/settings": garbage, "/settings.new": garbage}
    board.run_until(board.world.now_s + 60)
    assert board.wakes[-1].report["fault"] == "no-settings"
    assert board.world.usage.motor_s == 0


@pytest.mark.parametrize("name", ["settings", "calibration", "state"])
def test_a_damaged_file_falls_back_to_its_copy(name):
    roof = Roof()
    with roof.console() as console:
        console.ask("move 20", 300)
    roof.files[f"/data/{name}"] = roof.files[f"/data/{name}"].replace(b"1", b"2")
    roof.suffer("slip")
    roof.run(days=2)
    assert (roof.report["fault"], roof.report["reason"]) == (None, "manual")
    assert roof.tilt == pytest.approx(20, abs=1.5)
    assert store.decode(roof.files[f"/data/{name}"], 1)


@pytest.mark.parametrize(
    ("name", "fault"), [("settings", "no-settings"), ("calibration", "uncalibrated")]
)
def test_with_no_good_copy_it_stays_still_and_the_console_works(name, fault):
    roof = Roof()
    roof.files[f"/data/{name}"] = roof.files[f"/data/{name}.bak"] = b"\xff" * 100
    motor_s = roof.motor_s
    roof.run(days=30)
    assert (roof.report["fault"], roof.motor_s) == (fault, motor_s)
    with roof.console() as console:
        assert console.ask("status")["fault"] == fault
        console.ask("set latitude 10")
        assert console.ask("get")["latitude"] == 10


def test_the_log_is_bounded_and_keeps_the_newest():
    roof = Roof()
    with roof.console() as console:
        for _ in range(300):
            console.ask("set albedo 0.3")
        console.ask("set mode daily")
        events = []
        while page := console.ask(f"log {len(events)}")["events"]:
            events += page
    assert sum(len(data) for path, data in roof.files.items() if "log" in path) < 16_500
    assert 100 < len(events) < 300
    assert events[-1][1:3] == ["settings", "mode"]


VERSION_1 = {
    "settings": b'{"latitude": 27.7, "mode": "yearly", "min_tilt": 5, '
    b'"actuator": "linear", "seasons": ["04-01", "10-01"], "storm_pin": 27}',
    "calibration": b'{"actuator": "linear", "sensor": "mpu6050", '
    b'"curve": [0, 0, 0.1, 0, 0, 1, 1, 0, 0], "range": [0, 90], "ms_per_deg": -400.5}',
    "state": b'{"hold": 12.5, "reason": "manual", "fault": "jam", "failures": 2, '
    b'"move_fault": "jam", "servo": [1500, 40.5], "fix": [27.0, 85.0]}',
}


def test_version_1_files_open_whole():
    """These bytes are what a released board holds. They must never be edited."""
    board = new_board(actuator="linear")
    board.files.folders.add("/data")
    board.files.contents = {
        f"/data/{name}": sealed(b'{"version": 1, "data": %s}' % data)
        for name, data in VERSION_1.items()
    }
    board.files.contents["/data/log"] = (
        b'{"version": 1}\n["2027-01-01T02:00:00Z", "moved", "schedule", 56.4, 56.2]\n'
    )
    with talking_to(board) as console:
        assert json.loads(VERSION_1["settings"]).items() <= console.ask("get").items()
        assert console.ask("calibration")["calibration"] == json.loads(VERSION_1["calibration"])
        status = console.ask("status")
        assert (status["target"], status["reason"], status["latitude"]) == (12.5, "manual", 27.0)
        assert console.ask("log")["events"] == [
            ["2027-01-01T02:00:00Z", "moved", "schedule", 56.4, 56.2]
        ]
