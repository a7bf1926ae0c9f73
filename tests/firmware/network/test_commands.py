"""Remote commands and warnings, on a board in virtual time."""

import itertools

import pytest

from suntilt.cli.status import show
from tests.network import OnlineRoof
from tests.support import HOUR_S, JANUARY, YEARLY
from tiltsim.world.epoch import to_datetime


@pytest.fixture
def roof():
    return OnlineRoof()


def near(tilt):
    return pytest.approx(tilt, abs=1.5)


def warn(roof, hours):
    roof.send(to_datetime(roof.world.now_s + hours * HOUR_S).isoformat(), "storm")


def type_in(roof, command):
    with roof.console() as console:
        console.ask(command, 900)
    roof.run(hours=0.6)


def test_each_command_is_obeyed_and_its_result_reported(roof):
    for command, reason, tilt in (
        ("move 30", "manual", 30),
        ("stop", "stop", 30),
        ("@5 stow", "stow", 0),
        ("auto", "schedule", JANUARY),
    ):
        roof.send(command)
        assert (roof.state["command"], roof.state["refusal"]) == (command, None)
        assert (roof.state["reason"], roof.state["tilt"]) == (reason, near(tilt))
        assert roof.tilt == near(tilt)
        assert roof.topic("command") not in roof.broker.retained


@pytest.mark.parametrize(
    ("payload", "refusal"),
    [
        ("move 95", "from 0 to 90"),
        ("set mode daily", "must be move"),
        ("stow " + "x" * 100_000, "64 plain characters"),
    ],
    ids=["range", "settings", "oversized"],
)
def test_anything_else_is_refused_and_cleared(roof, payload, refusal):
    settings = roof.files["/data/settings"]
    roof.send(payload)
    assert refusal in roof.state["refusal"]
    assert roof.topic("command") not in roof.broker.retained
    assert (roof.tilt, roof.files["/data/settings"]) == (near(JANUARY), settings)


def test_a_message_too_long_to_skip_in_time_is_still_cleared(roof):
    roof.send("x" * 12_000_000, hours=0.6)
    assert roof.topic("command") not in roof.broker.retained
    assert "64 plain characters" in roof.state["refusal"]


def test_the_same_words_again_are_a_new_command(roof):
    roof.send("stow")
    type_in(roof, "auto")
    roof.send("stow")
    assert roof.tilt == near(0)


def test_a_command_that_cannot_be_cleared_runs_once(roof):
    roof.broker.read_only.add(roof.topic("command"))
    roof.send("move 20")
    assert roof.tilt == near(20)
    type_in(roof, "auto")
    roof.board.chip.cut_power()
    roof.run(hours=1)
    commits = roof.board.files.commits
    roof.run(hours=1)
    assert (roof.tilt, roof.board.files.commits) == (near(JANUARY), commits)


def test_a_broker_that_brings_back_an_old_command_is_not_obeyed(roof):
    for command in ("@1 move 20", "@2 auto", "@1 move 20"):
        roof.send(command)
    assert roof.tilt == near(JANUARY)


def test_a_power_cut_at_any_write_neither_loses_nor_repeats_a_command():
    for cut_at in range(4):  # the record and its copy are each written and renamed
        roof, writes = OnlineRoof(), itertools.count()
        commit = roof.board.files.before_commit

        def cut(roof=roof, writes=writes, cut_at=cut_at, commit=commit):
            if next(writes) == cut_at:
                roof.board.chip.cut_power()
            commit()

        roof.board.files.before_commit = cut
        roof.send("move 20", hours=0.6)
        assert (roof.tilt, roof.board.chip.boots > 6) == (near(20), True)
        type_in(roof, "auto")
        assert roof.tilt == near(JANUARY)


def test_a_storm_input_outranks_a_command_and_is_still_reported(roof):
    roof.suffer("storm", hours=2)
    roof.send("move 60", hours=1)
    assert (roof.tilt, roof.state["reason"]) == (pytest.approx(0, abs=3), "storm")
    roof.run(hours=2)
    assert roof.tilt == near(60)


@pytest.mark.parametrize("command", ["auto", "move 10", "stow", "stop"])
def test_a_stop_at_the_board_cannot_be_ended_from_afar(roof, command):
    type_in(roof, "stop")
    motor_s = roof.motor_s
    roof.send(command)
    roof.send("auto")
    warn(roof, 3)
    assert (roof.state["reason"], roof.motor_s) == ("stop", motor_s)


def test_a_warning_stows_until_its_end_through_any_outage(roof):
    warn(roof, 6)
    assert (roof.tilt, roof.state["reason"]) == (near(0), "warning")
    roof.suffer("wifi-gone")
    roof.board.chip.cut_power()
    roof.run(hours=5.5)
    assert roof.tilt == near(0)
    roof.run(hours=0.6)
    assert roof.tilt == near(JANUARY)


def test_a_warning_can_be_called_off(roof):
    warn(roof, 6)
    roof.send("off", "storm")
    assert roof.tilt == near(JANUARY)


@pytest.mark.parametrize("hours", [-1, 24 * 365])
def test_a_warning_that_is_over_or_absurd_does_not_stow(roof, hours):
    warn(roof, hours)
    assert roof.tilt == near(JANUARY)
    assert roof.state["refusal"]


def test_a_warning_that_has_ended_does_not_return_with_a_lost_clock():
    roof = OnlineRoof(ntp_server="none")
    warn(roof, 1)
    roof.run(hours=1)
    roof.suffer("clock-lost")
    roof.run(hours=1)
    assert (roof.state["reason"], roof.state["warning_until"]) == ("no-date", None)


def test_with_no_date_a_warning_lasts_three_days():
    roof = OnlineRoof(ntp_server="none", clock="none", report_minutes=120)
    warn(roof, 6)
    roof.run(days=2.5)
    assert roof.tilt == near(0)
    roof.run(days=1)
    assert roof.tilt == near(YEARLY)


def test_a_flood_of_commands_ends_the_visit(roof):
    publish, numbers = roof.broker.publish, itertools.count()

    def answer_each_clearing(topic, payload, retain=True):
        publish(topic, payload, retain)
        if topic == roof.topic("command"):
            publish(topic, b"@%d auto" % next(numbers))

    roof.broker.publish, commits = answer_each_clearing, roof.board.files.commits
    roof.send("auto")
    assert b"flooded" in roof.board.chip.output
    assert roof.board.files.commits - commits < 100


def test_status_says_which_kind_of_stop_a_storm_overrides(roof, capsys):
    roof.send("stop")
    show(roof.state, json=False)
    assert "or a storm input" in capsys.readouterr().out
    type_in(roof, "stop")
    show(roof.state, json=False)
    assert "storm protection off" in capsys.readouterr().out
