import contextlib
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from suntilt.link.console import Refused
from tests.support import JANUARY, Roof
from tiltfw.common.framing import checksum


def typed(console, data, seconds=3):
    """The replies to these bytes, sent at about the line's own pace."""
    for start in range(0, len(data), 100):
        console.port.write(data[start : start + 100])
        console.port.wait(0.1)
    console.port.wait(seconds)
    return console.port.read(100_000).decode()


@pytest.fixture(scope="module")
def talk():
    roof = Roof()
    with roof.console() as console:
        yield roof, console


@contextlib.contextmanager
def changing_nothing(talk):
    roof, console = talk
    console.ask("ping")
    before = dict(roof.files), roof.motor_s, round(roof.world.rtc.shown_s() - roof.world.now_s)
    yield console
    assert console.ask("ping")["firmware"] == "suntilt"
    assert (roof.files, roof.motor_s, round(roof.world.rtc.shown_s() - roof.world.now_s)) == before


def test_a_person_gets_an_echo_backspace_and_a_reply(talk):
    with changing_nothing(talk) as console:
        said = typed(console, b"STATUX\x7fS\r\n")
    assert said.startswith("STATUX\b \bS\r\nok {")
    assert json.loads(said.partition("ok ")[2])["target"] == pytest.approx(JANUARY, abs=0.2)


def test_a_program_gets_its_tag_back(talk):
    with changing_nothing(talk) as console:
        assert typed(console, b"@7 ping" + checksum(b"@7 ping") + b"\n").startswith("\r\n@7 ok {")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (b"fly 3\r", "not a command"),
        (b"move\r", "usage: move TILT"),
        (b"stow now\r", "usage: stow"),
        (b"move 91\r", "from 0 to 90"),
        (b"move nan\r", "must be a number"),
        (b"move 4\xff\r", "not plain text"),
        (b"move 4" + b" " * 400 + b"\r", "longer than 250"),
        (b"move 4", "half a line"),
        (b"@1 move 4\r", "checksum"),
        (b"@1 move 4" + checksum(b"@1 move 45") + b"\r", "checksum"),
        (b"jog 5000\r", "from -60 to 60"),
        (b'set {"mode": "daily"\r', "JSON object"),
        (b'set {"mode": "daily", "latitude": 95}\r', "latitude is 95"),
        (b"clock 2001-01-01T00:00:00Z\r", "UTC from 2026"),
        (b'calibration {"actuator": "servo", "sensor": "mpu6050"}\r', "curve is missing"),
        (b"plan daily 13\r", "from 1 to 12"),
    ],
)
def test_a_bad_line_gets_one_error_and_changes_nothing(talk, line, message):
    with changing_nothing(talk) as console:
        said = typed(console, line, seconds=20)
    assert message in said
    assert (said.count("error {"), said.count("ok {")) == (1, 0)


@given(
    st.binary(max_size=400),
    st.sampled_from([b"", b"set ", b"calibration ", b"clock ", b"move x", b"@1 "]),
)
def test_arbitrary_bytes_cause_no_crash_hang_or_motion(talk, data, start):
    with changing_nothing(talk) as console:
        said = typed(console, start + data.replace(b"\x03", b"") + b"\r", seconds=1)
    assert "crash" not in said


def test_a_manual_tilt_holds_until_auto():
    roof = Roof()
    with roof.console() as console:
        console.ask("move 20", 300)
    roof.run(days=40)
    assert roof.tilt == pytest.approx(20, abs=1.5)
    with roof.console() as console:
        assert console.ask("auto", 300)["reason"] == "schedule"
    assert roof.tilt > 40


def test_a_console_that_is_left_goes_back_to_sleep():
    roof = Roof()
    with roof.console() as console:
        console.port.wait(50)
        assert roof.board.chip.running
        console.port.wait(20)
        assert roof.board.chip.asleep


def test_endless_noise_neither_keeps_it_awake_nor_stops_the_job():
    roof = Roof()
    roof.suffer("slip")
    with roof.console() as console:
        for _ in range(400):
            typed(console, b"\xfe\xa0", seconds=0.4)
        assert roof.board.chip.asleep
    assert roof.tilt == pytest.approx(JANUARY, abs=1.5)


@pytest.mark.parametrize("actuator", ["servo", "linear"])
def test_ctrl_c_in_a_move_of_its_own_stops_the_motor_and_the_board_returns(actuator):
    roof = Roof(actuator=actuator)
    with roof.console() as console:
        console.ask("set max_tilt 20")
        console.leave()
        while not (roof.world.motor.powered and roof.tilt < 45):
            console.port.wait(0.01)
        typed(console, b"\x03", seconds=0)
        assert not roof.world.motor.powered
        console.port.wait(590)
        assert roof.tilt > 35
        console.port.wait(200)
    assert (roof.tilt, roof.report["fault"]) == (pytest.approx(20, abs=1.5), None)


def test_a_storm_is_minded_while_the_console_is_open():
    roof = Roof()
    with roof.console() as console:
        roof.suffer("storm")
        console.port.wait(90)
        assert abs(roof.tilt) < 1.5
        console.wake()
        with pytest.raises(Refused, match="storm"):
            console.ask("jog 10")
