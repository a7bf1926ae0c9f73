"""Changes through the world's broker, to a board on CPython."""

import json

import pytest

from bench import rig
from bench.refusals import flipped
from bench.updates import give_key, leave, outcome, signed
from suntilt.link import change
from tests.network import OnlineRoof, near
from tests.support import JANUARY
from tiltfw.storage import records
from tiltfw.update.message import Signer

FILES = {"tiltfw.pack": bytes(range(256)) * 240}


class AirRoof(OnlineRoof):
    def __init__(self, **changes):
        super().__init__(**({"remote_updates": True} | changes))
        give_key(self.board)

    def offer(self, messages, hours=0.4):
        leave(self.board, messages)
        self.run(hours=hours)
        return outcome(self.board)

    def change(self, serial=1, files=None, **settings):
        return self.offer(signed(self.board, serial, settings, files))

    @property
    def settings(self):
        return records.decode(self.files["/data/settings"], 1)


def test_new_settings_are_taken_and_the_panel_follows():
    roof = AirRoof()
    roof.send("stow")
    assert roof.change(stow_tilt=12)["status"] == "taken"
    assert (roof.tilt, roof.state["reason"]) == (near(12), "stow")
    assert roof.events("update") == ["stow_tilt"]
    assert not [topic for topic in roof.broker.retained if "/update" in topic]
    assert roof.board.files.listdir("/fw/1") == []


def test_nothing_is_taken_or_shown_unless_the_owner_allows_it():
    roof = AirRoof(remote_updates=False)
    assert roof.change(albedo=0.5) == {}
    assert roof.settings["albedo"] == 0.2
    assert roof.topic("log/0") not in roof.broker.retained


def test_no_password_lies_readable_at_the_broker():
    roof = AirRoof()
    messages = signed(roof.board, 1, {"wifi_password": "open sesame", "albedo": 0.4})
    assert roof.offer(messages)["status"] == "taken"
    everything = b"".join([*messages.values(), *roof.broker.retained.values()])
    assert b"wifi_password" in everything
    assert b"sesame" not in everything
    assert b"Swordfish" not in everything


def test_what_is_forged_altered_or_for_another_board_is_refused_and_reported():
    roof = AirRoof()
    good, own_id = signed(roof.board, 5, {"albedo": 0.5}, FILES), roof.board.chip.unique_id
    for bad in (
        change.messages(Signer(bytes(32), own_id), 5, {"albedo": 0.5}),
        change.messages(Signer(rig.KEY, "240ac4000000"), 5, {"albedo": 0.5}),
        good | {"update": flipped(good["update"])},
        good | {"update": good["update"][:-1]},
        good | {"update": good["update"] * 300},
    ):
        roof.broker.retained.pop(roof.topic("outcome"))
        assert "not signed" in roof.offer(bad, 0.3)["refusal"]
        assert roof.topic("update") not in roof.broker.retained
    assert (roof.settings["albedo"], len(roof.events("refused"))) == (0.2, 1)


def test_an_offer_too_long_to_hear_to_its_end_is_reported_too():
    roof = AirRoof()
    assert "not signed" in roof.offer({"update": bytes(2 * 10**7)}, hours=1)["refusal"]
    assert roof.topic("update") not in roof.broker.retained


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda messages: flipped(messages["update/1/3"]), "part 3 is damaged"),
        (lambda messages: messages["update/1/3"][:500], "part 3 is damaged"),
        (lambda messages: messages["update/1/3"] * 20, "part 3 is damaged"),
        (lambda messages: messages["update/1/4"], "part 3 is damaged"),
        (lambda messages: b"", "part 3 is missing"),
    ],
)
def test_a_bad_part_is_refused(spoil, why):
    roof = AirRoof()
    messages = signed(roof.board, 1, {"albedo": 0.5}, FILES)
    result = roof.offer(messages | {"update/1/3": spoil(messages)})
    assert (result["status"], result["why"]) == ("refused", why)
    assert (roof.settings["albedo"], roof.board.files.listdir("/fw")) == (0.2, ["shown"])


def test_a_replayed_change_is_refused():
    roof = AirRoof()
    first, second = (signed(roof.board, n, {"albedo": n / 10}) for n in (3, 4))
    assert [roof.offer(messages)["status"] for messages in (first, second)] == ["taken"] * 2
    for again in (second, first):
        assert "not newer" in roof.offer(again)["refusal"]
    assert (roof.settings["albedo"], len(roof.events("updated"))) == (0.4, 2)


def test_what_needs_a_person_there_stays_with_the_cable():
    roof = AirRoof()
    before = roof.settings
    changes = [{"servo_pin": 18}, {"max_tilt": 80}, {"azimuth": 60}, {"latitude": -27.7}]
    changes += [{"actuator": "linear"}, {"remote_updates": False}, {"mqtt_url": None}]
    for serial, settings in enumerate(changes, 1):
        result = roof.change(serial, FILES if serial % 2 else None, **settings)
        assert result["status"] == "refused"
        assert "cable" in result["why"]
        assert next(iter(settings)) in result["why"]
    assert "albedo is 7" in roof.change(20, albedo=7)["why"]
    assert roof.settings == before


@pytest.mark.parametrize("cut_off", [{"wifi_password": "mistyped"}, {"mqtt_user": "nobody"}])
def test_a_change_that_cuts_the_board_off_is_rolled_back(cut_off):
    roof = AirRoof()
    before = roof.settings
    result = roof.change(**cut_off)
    assert (result["status"], result["why"]) == ("rolled-back", "it could not report")
    assert (roof.settings, roof.events("rolled-back")) == (before, ["it could not report"])
    assert records.decode(roof.files["/data/edits"], 1) == {}
    assert roof.change(2, albedo=0.4)["status"] == "taken"


def test_a_board_on_trial_stows():
    roof = AirRoof(storm_pin=27)
    leave(roof.board, signed(roof.board, 1, {"wifi_password": "mistyped"}))
    while "/fw/1/trial" not in roof.files:
        roof.run(hours=1 / 3600)
    roof.suffer("storm", hours=1, after_s=20)
    while roof.tilt > 3:
        roof.run(hours=1 / 3600)
        assert "/fw/1/trial" in roof.files


@pytest.mark.parametrize("obstacle", ["storm", "warning", "low-battery"])
def test_the_panel_comes_first(obstacle):
    roof = AirRoof(storm_pin=27, battery_pin=34)
    roof.warn(hours=3) if obstacle == "warning" else roof.suffer(obstacle, hours=3)
    result = roof.offer(signed(roof.board, 1, {"albedo": 0.4}), hours=2)
    assert (result["status"], result["received"], result["obstacle"]) == (
        "downloading",
        0,
        obstacle,
    )
    roof.run(hours=3)
    assert outcome(roof.board)["status"] == "taken"


def test_a_storm_ends_a_download_which_goes_on_later_from_there():
    roof = AirRoof(storm_pin=27)
    messages, times = signed(roof.board, 1, {}, FILES), {}

    def watch():
        if len(roof.files.get("/fw/download", b"")) > 20_000 and not times:
            times["storm"] = roof.world.now_s
            roof.suffer("storm", hours=0.5)
        if times and not roof.radio.wlan_active(None):
            times.setdefault("off", roof.world.now_s)

    roof.board.chip.on_wait = watch
    roof.offer(messages)
    assert (roof.tilt, times["off"] - times["storm"] < 2) == (near(0), True)
    assert 20_000 < len(roof.files["/fw/download"]) < 60_000
    del roof.broker.retained[roof.topic("update/1/5")]  # so it cannot start afresh
    roof.run(hours=1.5)
    assert (outcome(roof.board)["status"], roof.tilt) == ("taken", near(JANUARY))
    assert roof.files["/fw/1/tiltfw.pack"] == FILES["tiltfw.pack"]


def test_a_full_flash_is_refused_in_plain_words():
    roof = AirRoof()
    roof.files["/other"] = bytes(485 * 4096)
    result = roof.change(files=FILES)
    assert (result["status"], result["why"]) == ("refused", "the board's flash is full or worn")


def test_an_idle_board_spends_no_wake_on_updates():
    boots = []
    for is_allowed in (False, True):
        roof = AirRoof(remote_updates=is_allowed)
        before = roof.board.chip.boots
        roof.run(hours=6)
        boots.append(roof.board.chip.boots - before)
    assert boots[1] <= boots[0] + 2


def test_the_totals_follow_the_motor_and_outlast_a_power_cut():
    roof = OnlineRoof(storm_pin=27, actuator="linear")
    before, motor_s = roof.state["usage"], roof.motor_s
    roof.suffer("storm", hours=4)
    roof.run(hours=6)
    commits = roof.board.files.commits
    roof.run(hours=2)
    assert roof.board.files.commits == commits
    roof.board.chip.cut_power()
    roof.run(hours=1)
    added = {name: roof.state["usage"][name] - before[name] for name in before}
    assert added == {
        "moves": 2,
        "motor_s": pytest.approx(roof.motor_s - motor_s, rel=0.1),
        "stowed_s": pytest.approx(4.5 * 3600, rel=0.07),  # with the calm period
    }
    config = f"homeassistant/sensor/suntilt_{roof.board.chip.unique_id}/time_stowed/config"
    assert json.loads(roof.broker.retained[config])["state_class"] == "total"
