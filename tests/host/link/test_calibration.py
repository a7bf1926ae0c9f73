import contextlib

import pytest

from suntilt.errors import SuntiltError
from suntilt.link.calibration import READINGS, Undo, calibrate
from suntilt.scoring.simulation import talking_to
from tests.support import Roof, new_board
from tiltsim.world.rig import Rig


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


def refusal(board, clinometer=None, ask=None):
    with talking_to(board) as console, pytest.raises(SuntiltError) as error:
        calibrate(console, clinometer or (lambda _: board.world.mount.tilt), ask)
    assert "/data/calibration" not in board.files.contents
    return str(error.value)


@pytest.mark.parametrize(("speed", "play"), [(0.3, 3), (1, 0.5), (4.5, 2)])
def test_it_learns_speed_and_play(speed, play):
    board = new_board(actuator="linear", max_tilt=40, rig=Rig(speed, play))
    with talking_to(board) as console:
        record = calibrate(console, lambda _: board.world.mount.tilt).record
    assert record["speeds"][1] == pytest.approx(speed, rel=0.04)
    assert record["play"] == pytest.approx(play, abs=0.15)


@pytest.mark.parametrize(
    ("rig", "cause"),
    [
        (Rig(0.04, 0.5), "a faster actuator"),
        (Rig(7, 0.5), "a slower actuator"),
        (Rig(20, 0.5), "a slower actuator"),
        (Rig(2, 5.5), "of play"),
        (Rig(2, 9), "of play"),
    ],
)
def test_outside_the_envelope_the_true_cause_is_named(rig, cause):
    assert cause in refusal(new_board(actuator="linear", max_tilt=40, rig=rig))


def test_a_driver_of_another_kind_is_named():
    board = new_board({"driver": "pwm-dir"}, actuator="linear")
    assert 'driver = "pwm-dir"' in refusal(board)


def test_the_owner_is_asked_before_a_motor_that_shows_nothing_runs_on():
    board = new_board(actuator="linear")
    board.world.mount.jammed = True
    assert "jammed" in refusal(board, ask=lambda question, answers: "no")
    assert board.world.usage.motor_s < 2 * 3


def test_a_first_reading_outside_the_range_moves_nothing():
    board = new_board(actuator="linear", min_tilt=10, max_tilt=60)
    board.world.mount.place(56)
    assert "positive if the panel faces south" in refusal(board, lambda _: -56)
    assert board.world.usage.motor_s == 0


def test_undo_takes_back_a_typo_in_the_first_reading():
    board, asked = new_board(actuator="linear", max_tilt=50), []

    def phone(question):
        asked.append(question.number)
        if question.doubt:
            raise Undo
        return board.world.mount.tilt + 10 * (len(asked) == 1)

    with talking_to(board) as console:
        assert calibrate(console, phone).misfit_deg < 0.3
    assert asked == [1, 2, 2, *range(1, READINGS + 1)]


@pytest.mark.parametrize(
    ("place", "positive", "negative"),
    [
        ({}, "south", "north"),
        ({"latitude": -30}, "north", "south"),
        ({"azimuth": 90}, "west", "east"),
    ],
)
def test_negated_readings_are_caught_by_the_way_that_it_faces(place, positive, negative):
    board = new_board(min_tilt=-40, max_tilt=40, **place)
    mount = board.world.mount

    def faces(question, answers):
        assert set(answers) == {positive, negative}
        return positive if mount.tilt > 0 else negative

    assert f"positive if the panel faces {positive}" in refusal(board, lambda _: -mount.tilt, faces)
    with talking_to(board) as console:
        assert calibrate(console, lambda _: mount.tilt, faces).misfit_deg < 0.3
