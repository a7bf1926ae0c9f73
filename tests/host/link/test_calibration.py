import contextlib

import pytest

from suntilt.errors import SuntiltError
from suntilt.link.calibration import calibrate
from suntilt.scoring.simulation import talking_to
from tests.support import Roof, new_board


@pytest.mark.parametrize("start", [-9, 99])
def test_an_actuator_may_start_on_a_limit_switch(start):
    board = new_board(actuator="linear")
    board.world.mount.place(start)
    with talking_to(board) as console:
        calibrate(console, lambda _: board.world.mount.tilt)
        console.ask("move 30", 900)
    assert board.world.mount.tilt == pytest.approx(30, abs=0.6)


def test_a_dropped_minus_sign_is_asked_about():
    board, doubts = new_board(min_tilt=-40, max_tilt=60), []

    def phone(question):
        doubt = question.doubt
        doubts.extend([doubt] if doubt else [])
        return board.world.mount.tilt if doubt else abs(board.world.mount.tilt)

    with talking_to(board) as console:
        assert calibrate(console, phone)[1] < 0.3
    assert doubts
    assert all("negative" in doubt for doubt in doubts)


@pytest.mark.parametrize("actuator", ["servo", "linear"])
def test_a_range_that_the_mount_lacks_stores_nothing(actuator):
    board = new_board({"max_tilt": 60}, actuator=actuator)
    with talking_to(board) as console, pytest.raises(SuntiltError, match="max_tilt"):
        calibrate(console, lambda _: board.world.mount.tilt)
    assert "/data/calibration" not in board.files.contents
    assert board.world.safety.longest_stall_s <= 3


def test_a_failed_recalibration_keeps_the_old_one():
    roof = Roof()
    before = roof.files["/data/calibration"]
    roof.suffer("jam", after_s=30)
    with roof.console() as console, contextlib.suppress(SuntiltError):
        calibrate(console, lambda _: roof.tilt)
    assert roof.files["/data/calibration"] == before


def test_a_reversed_motor_is_mended_by_calibrating_again():
    roof = Roof(actuator="linear")
    roof.suffer("reversed")
    with roof.console() as console:
        assert console.ask("move 30", 900)["fault"] == "reversed"
        calibrate(console, lambda _: roof.tilt)
        assert console.ask("move 30", 900)["fault"] is None
