"""Real MicroPython, with its own TLS, against a real Mosquitto."""

import json
import shutil
from pathlib import Path

import pytest

from bench import mosquitto, rig
from suntilt.config.secrets import certificate
from suntilt.link.network_doctor import examine_network
from suntilt.scoring.simulation import talking_to
from tests.network import LOGIN, WIFI, needs_mosquitto
from tests.support import kathmandu

pytestmark = needs_mosquitto


@pytest.mark.slow
def test_login_tls_and_a_command(cli, micropython, tmp_path):
    authority, stranger = (mosquitto.make_certificates(tmp_path / name) for name in "ab")
    login = tuple(LOGIN.values())
    with (
        mosquitto.running(tmp_path, login, authority.parent) as port,
        mosquitto.running(tmp_path, login, stranger.parent) as strange_port,
        mosquitto.running(tmp_path, login) as plain_port,
    ):
        network = LOGIN | {"mqtt_url": f"mqtts://localhost:{port}", "mqtt_ca": str(authority)}
        Path("suntilt.toml").write_text("".join(f'{k} = "{v}"\n' for k, v in network.items()))
        network |= WIFI | {"wifi_ssid": "Café 🌞", "mqtt_ca": certificate(str(authority), tmp_path)}
        rig.flash_and_calibrate(tmp_path / "flash.img", kathmandu(**network))
        board = rig.headless(tmp_path / "flash.img", kathmandu(**network))
        board.run_until(board.world.now_s + 600)
        assert cli("move", 20, "--mqtt").status == 0
        board.run_until(board.world.now_s + 600)
        assert board.world.mount.tilt == pytest.approx(20, abs=1.5)
        assert cli("status", "--mqtt", "--json").json["reason"] == "manual"
        strange = f"mqtts://localhost:{strange_port}"
        assert "is not trusted" in cli("status", "--mqtt", strange).refusal

        for change, words in (
            ({"mqtt_password": "wrong"}, "login refused"),
            ({"mqtt_url": strange}, "not correctly signed"),
            ({"mqtt_url": f"mqtts://127.0.0.1:{port}"}, "does not match"),
            ({"mqtt_url": f"mqtts://localhost:{plain_port}"}, "no TLS handshake"),
            ({"mqtt_url": f"mqtts://localhost:{mosquitto.free_port()}"}, "no broker answers"),
        ):
            with talking_to(board) as console:
                console.ask(f"set {json.dumps(change)}")
                assert words in examine_network(console)[-1].detail


@pytest.mark.slow
def test_the_board_and_the_tool_trust_the_same_files_and_only_the_root_outlasts_a_renewal(
    cli, micropython, tmp_path
):
    root, port = mosquitto.make_certificates(tmp_path), mosquitto.free_port()
    shutil.copy(tmp_path / "intermediate.crt", tmp_path / "first.crt")
    url = f"mqtts://localhost:{port}"

    def board_with(name):
        settings = kathmandu(**WIFI, mqtt_url=url, mqtt_ca=certificate(name, tmp_path))
        rig.flash(tmp_path / f"{name}.img", settings)
        return rig.headless(tmp_path / f"{name}.img", settings)

    def verdicts(name):
        with talking_to(boards[name]) as console:
            found = {finding.part: finding for finding in examine_network(console)}
        Path("suntilt.toml").write_text(f'mqtt_url = "{url}"\nmqtt_ca = "{name}"')
        tool = cli("status", "--mqtt")
        assert ("certificate" in found) == ("intermediate" in tool.err) == (name != root.name)
        return found["broker"].ok, tool.status == 0

    boards = {name: board_with(name) for name in (root.name, "first.crt")}
    with mosquitto.running(tmp_path, certificates=tmp_path, port=port):
        assert verdicts("first.crt") == (True, True)
    mosquitto.renew_certificates(tmp_path)
    with mosquitto.running(tmp_path, certificates=tmp_path, port=port):
        assert verdicts(root.name) == (True, True)
        assert verdicts("first.crt") == (False, False)
