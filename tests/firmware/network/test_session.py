"""Reports, their pace and their failures, on a board in virtual time."""

import itertools
import json

import pytest

from bench.network import storm_answer_s
from suntilt.link.network_doctor import examine_network
from tests.network import LOGIN, ONLINE, WIFI, OnlineRoof
from tests.support import HOUR_S, JANUARY, Roof, mutated
from tiltsim.esp32.radio import HANDSHAKE_S
from tiltsim.world.faults import NETWORK_FAULTS
from tiltsim.world.rig import Rig

TLS = {"mqtt_url": "mqtts://broker.local", "mqtt_ca": "MIIB" * 100}


def radio_uses(roof, hours):
    """When the radio came on, and for how long."""
    uses, radio, switch = [], roof.radio, roof.radio.wlan_active

    def noting(on):
        before_s, result = radio.on_s, switch(on)
        if radio.on_s > before_s:
            uses.append((roof.world.now_s - radio.on_s + before_s, radio.on_s - before_s))
        return result

    radio.wlan_active = noting
    roof.run(hours=hours)
    del radio.wlan_active
    return uses


def gaps_minutes(uses):
    return [(later[0] - earlier[0]) / 60 for earlier, later in itertools.pairwise(uses)]


def test_without_settings_the_radio_stays_off():
    roof = Roof(mqtt_url="mqtt://broker.local")
    roof.run(days=2)
    assert roof.board.chip.radio.on_s == 0


def test_it_reports_each_quarter_hour_and_writes_no_flash():
    roof = OnlineRoof(wifi_ssid="Café 🌞")
    commits, reports = roof.board.files.commits, roof.broker.reports
    uses = radio_uses(roof, 3)
    assert gaps_minutes(uses) == pytest.approx([15] * (len(uses) - 1), rel=0.06)
    assert roof.broker.reports - reports == len(uses) >= 11
    assert roof.board.files.commits == commits
    assert set(roof.report) < set(roof.state)
    assert roof.state["tilt"] == pytest.approx(roof.tilt, abs=1.5)


def test_a_low_battery_reports_hourly():
    roof = OnlineRoof()
    roof.suffer("low-battery")
    assert gaps_minutes(radio_uses(roof, 4))[:3] == pytest.approx([60] * 3, rel=0.06)
    assert roof.state["next_report_s"] == 3600


def test_failures_back_off_and_are_logged_once():
    roof = OnlineRoof()
    roof.suffer("wifi-gone", hours=7)
    gaps = gaps_minutes(radio_uses(roof, 9))
    assert gaps[:7] == pytest.approx([15, 30, 60, 120, 120, 120, 15], rel=0.06)
    assert (roof.events("offline"), roof.events("online")) == (["no-network"], [""])


@pytest.mark.parametrize("fault", NETWORK_FAULTS)
def test_no_trouble_keeps_the_panel_from_its_job(fault):
    roof = OnlineRoof(date="2027-01-31", report_minutes=120)
    roof.suffer(fault, hours=48)
    uses = radio_uses(roof, 40)
    assert roof.tilt == pytest.approx(47.5, abs=1.5)  # February's
    assert len(uses) < 25
    assert all(seconds < 40 for _, seconds in uses)
    roof.suffer("storm", hours=1)
    roof.run(hours=0.05)
    assert roof.tilt == pytest.approx(0, abs=3)
    roof.run(hours=24)
    assert roof.state["time"] > "2027-02-02T12"
    assert not roof.world.safety.violations
    assert {wake.report["fault"] for wake in roof.board.wakes} <= {None, "swaying"}


@pytest.mark.parametrize(
    ("fault", "changes", "after_s"),
    [("wifi-gone", {}, 5), ("dns-silent", {}, 5), ("broker-silent", {}, 6), ("broker-slow", {}, 9)]
    + [("broker-silent", TLS, after_s) for after_s in (3, 3.5, 4)],
)
def test_a_storm_is_answered_within_2_s_while_the_radio_is_busy(fault, changes, after_s):
    """With the panel still: the gauge takes three seconds over one that sways, radio or none."""
    roof = OnlineRoof(rig=Rig(sway_deg=0, twist_deg=0, play_deg=0.1), **changes)
    roof.suffer(fault)
    radio_off_s, motor_s = storm_answer_s(roof.board, after_s)
    assert 0 < radio_off_s < 2
    assert radio_off_s < motor_s < 2 + HANDSHAKE_S * bool(changes)


def test_the_console_is_heard_while_the_radio_is_busy():
    roof = OnlineRoof()
    roof.suffer("broker-silent")
    chip, typed = roof.board.chip, []

    def type_once():
        if not typed and roof.radio.wlan_active(None):
            typed.append(roof.world.now_s)
            chip.output.clear()
            chip.receive(b"stop\r")
        elif len(typed) == 1 and b"type help" in chip.output:
            typed.append(roof.world.now_s)

    chip.on_wait = type_once
    roof.run(hours=0.3)
    assert typed[1] - typed[0] < 3


def test_a_job_that_falls_due_during_a_look_is_not_lost():
    roof = OnlineRoof(date="2027-01-31")
    roof.run(hours=24.5)  # it is February, and the day's move is at 02:00
    sensor, read = roof.world.sensor, roof.world.sensor.read

    def slowly(*arguments):
        del sensor.read
        roof.board.chip.bites_at_s += HOUR_S
        roof.board.chip.spend(HOUR_S / 2)
        return read(*arguments)

    sensor.read = slowly
    roof.run(hours=1)
    assert roof.tilt == pytest.approx(47.5, abs=1.5)


def test_an_anemometer_is_counted_and_reported_between_and_during_sessions():
    roof = OnlineRoof(storm_input="anemometer", storm_pin=27, wind_check_s=20)
    reports = roof.broker.reports
    roof.suffer("storm")
    roof.run(hours=0.6)
    assert (roof.state["reason"], roof.state["wind_m_s"] > 10) == ("storm", True)
    assert 3 <= roof.broker.reports - reports <= 4


def test_a_crash_in_the_network_is_logged_and_stops_nothing():
    roof = OnlineRoof()
    roof.board.sources = mutated("tiltfw/network/session.py", "import json", "raise MemoryError")
    roof.run(hours=2)
    assert roof.files["/data/log"].count(b'"offline", "MemoryError"') == 1
    assert {wake.report["fault"] for wake in roof.board.wakes} == {None}


def test_a_crash_in_the_job_is_reported():
    roof = OnlineRoof()
    roof.suffer("crash")
    roof.broker.publish(roof.topic("command"), b"move 20")
    seen = set()
    for _ in range(40):
        roof.run(hours=0.01)
        seen.add(roof.state["fault"])
    assert "crash" in seen


def test_discovery_is_sent_again_when_the_broker_has_lost_it():
    roof = OnlineRoof()
    topics = set(roof.broker.retained)
    roof.broker.retained.clear()
    roof.run(hours=0.3)
    assert set(roof.broker.retained) == topics
    assert f"homeassistant/sensor/suntilt_{roof.state['id']}/battery/config" in topics


def test_a_device_that_was_deleted_in_home_assistant_is_back_within_a_day():
    roof = OnlineRoof(report_minutes=120)
    topics = set(roof.broker.retained)
    for topic in topics:
        if topic.startswith("homeassistant/"):
            roof.broker.publish(topic, b"")
    roof.run(hours=27)
    assert set(roof.broker.retained) == topics


def test_no_password_is_shown_logged_or_published():
    roof = OnlineRoof()
    roof.send(f"set {LOGIN['mqtt_password']}")
    said = bytes(roof.board.chip.output)
    with roof.console() as console:
        for command in ("get", "status", "log"):
            said += json.dumps(console.ask(command, 60)).encode()
        for line in (
            'set {"wifi_password":"open sesame"}',
            'set {"wifi_password":"open sesame"',
            'set {"wifi_password":["open sesame"]}',
            "set wifi_password open sesame",
            "set wifi_password open",
            "set wifi_password=open sesame",
            "set mqtt_url mqtt://me:open@host",
        ):
            try:
                said += json.dumps(console.ask(line)).encode()
            except Exception as error:
                said += str(error).encode()
    said += b"".join(roof.broker.retained.values()) + roof.files["/data/log"]
    assert b"********" in said
    assert b"open" not in said
    assert b"swordfish" not in said.lower()


def test_a_typed_password_is_not_echoed():
    roof = OnlineRoof()
    with roof.console() as console:
        console.port.write(b"set wifi_password 0123 abcd\r")
        said = b"".join(console.overhear(2))
    assert (b"set wifi_password" in said, b"abcd" in said) == (True, False)
    assert b'"0123 abcd"' in roof.files["/data/settings"]


def test_settings_that_were_read_can_be_written_back():
    roof = OnlineRoof()
    with roof.console() as console:
        console.ask(f"set {json.dumps({'wifi_password': console.ask('get')['wifi_password']})}")
        assert examine_network(console)[0].ok


def test_setting_the_chips_clock_for_tls_ends_no_timer():
    roof = Roof(**ONLINE | TLS, calm_minutes=240)
    roof.suffer("wifi-gone", hours=0.5)
    roof.board.chip.cut_power()
    roof.suffer("storm", hours=0.2)
    roof.run(hours=3.7)
    assert roof.board.chip.clock_s == pytest.approx(roof.world.now_s, abs=HOUR_S)
    assert (roof.report["reason"], roof.world.network.broker.reports > 5) == ("storm", True)
    roof.run(hours=1)
    assert roof.tilt == pytest.approx(JANUARY, abs=1.5)


def test_for_time_alone_it_joins_once_a_day():
    roof = OnlineRoof(**WIFI, mqtt_url=None)
    assert len(radio_uses(roof, 3.5 * 24)) == 3
