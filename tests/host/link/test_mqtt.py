"""`--mqtt`, through a real Mosquitto, to boards in virtual time."""

import time
from pathlib import Path

import pytest

from bench import mosquitto
from suntilt.link import mqtt
from tests.network import LOGIN, OnlineRoof, needs_mosquitto
from tests.support import JANUARY

pytestmark = needs_mosquitto


@pytest.fixture
def url(cli, tmp_path, monkeypatch):
    with mosquitto.running(tmp_path, tuple(LOGIN.values())) as port:
        url = f"mqtt://127.0.0.1:{port}"
        Path("suntilt.toml").write_text(f'mqtt_url = "{url}"\nmqtt_user = "roof"\n')
        monkeypatch.setenv("SUNTILT_MQTT_PASSWORD", LOGIN["mqtt_password"])
        monkeypatch.setattr(mqtt, "_LATE_S", 0.05)
        yield url


def reporting(url, seed=0):
    roof = OnlineRoof(mqtt_url=url, seed=seed)
    roof.world.network.reaches_loopback = True
    roof.run(hours=0.3)
    return roof


def test_a_board_is_seen_and_steered(cli, url):
    roof = reporting(url)
    state = cli("status", "--mqtt", "--json").json
    assert set(roof.report) < set(state)
    assert (state["tilt"], state["waiting"]) == (pytest.approx(JANUARY, abs=1.5), None)
    assert "It will act at its next report" in cli("stow", "--mqtt").out
    assert "in place of `stow`" in cli("move", "--mqtt", 20).out
    assert "Waiting   `move 20`" in cli("status", "--mqtt", url).out
    roof.run(hours=0.3)
    state = cli("status", "--json", "--mqtt").json
    assert (roof.tilt, state["reason"], state["waiting"]) == (
        pytest.approx(20, abs=1.5),
        "manual",
        None,
    )
    assert "from 0 to 90" in cli("move", -5, "--mqtt").refusal


def test_two_boards_do_not_disturb_each_other(cli, url):
    east, west = reporting(url, 0), reporting(url, 1)
    names = [roof.board.chip.unique_id for roof in (east, west)]
    assert ", ".join(sorted(names)) in cli("stow", "--mqtt").refusal
    assert cli("stow", "--mqtt", "--id", names[0][-6:]).status == 0
    for roof in (west, east, west):
        roof.run(hours=0.3)
    assert (east.tilt, west.tilt) == pytest.approx((0, JANUARY), abs=1.5)
    reasons = [cli("status", "--mqtt", "--json", "--id", name).json["reason"] for name in names]
    assert reasons == ["stow", "schedule"]


def retain(url, topic, payload):
    with mqtt.connect(mqtt.Login(url, *LOGIN.values())) as broker:
        broker._client.publish(topic, payload, retain=True)


@pytest.mark.parametrize(
    ("age_s", "heard", "due"),
    [(240, "4 minutes ago", "due in 11 minutes"), (11_700, "3 hours ago", "overdue by 3 hours")],
)
def test_it_says_when_the_board_spoke_and_will_act(cli, url, age_s, heard, due):
    roof = OnlineRoof()
    spoke = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(time.time() - age_s))
    state = roof.broker.retained[roof.topic("state")].replace(
        roof.state["time"].encode(), spoke.encode()
    )
    retain(url, roof.topic("state"), state)
    for command in ("status", "auto"):
        said = cli(command, "--mqtt").out
        assert heard in said
        assert due in said


@pytest.mark.parametrize("payload", ["{", "[1]", "{}", '{"time": 5}'])
def test_rubbish_in_place_of_a_report(cli, url, payload):
    retain(url, "suntilt/x/state", payload)
    assert "holds no board's report" in cli("status", "--mqtt").refusal


def test_each_failure_is_one_line_without_the_password(cli, url, monkeypatch):
    assert "no board has reported" in cli("status", "--mqtt").refusal
    closed = f"mqtt://127.0.0.1:{mosquitto.free_port()}"
    assert "no broker at" in cli("status", "--mqtt", closed).refusal
    assert "not both" in cli("status", "--mqtt", "--port", "x").refusal
    assert "secret" not in cli("status", "--mqtt", "mqtt://me:secret@127.0.0.1").refusal
    monkeypatch.setenv("SUNTILT_MQTT_PASSWORD", "secret")
    refusal = cli("status", "--mqtt").refusal
    assert "refused the login" in refusal
    assert "secret" not in refusal
    Path("suntilt.toml").unlink()
    assert "no broker is named" in cli("status", "--mqtt").refusal


def test_a_command_that_the_broker_drops_is_not_called_sent(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(mqtt, "_TIMEOUT_S", 1)
    rules = "topic read suntilt/#\ntopic write suntilt/+/state\n"
    with mosquitto.running(tmp_path, rules=rules) as port:
        url, roof = f"mqtt://127.0.0.1:{port}", OnlineRoof()
        with mqtt.connect(mqtt.Login(url)) as broker:
            state = roof.topic("state")
            broker._client.publish(state, roof.broker.retained[state], retain=True)
        assert "did not keep the command" in cli("stow", "--mqtt", url).refusal
