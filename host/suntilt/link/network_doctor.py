"""Each step at which a visit to the network can fail: what it means, and what to do."""

from collections.abc import Iterator
from typing import Any

STEPS = {
    "no-network": "no such network is in reach; check wifi_ssid, and that it is on 2.4 GHz",
    "wrong-password": "wrong password, or a signal too weak to finish; check wifi_password",
    "no-address": "the access point gave no address in time; check its DHCP, and the signal",
    "no-time": "the time server does not answer; check ntp_server, and that UDP 123 is let out",
    "time-doubted": "the server and the board disagree, so the board keeps its own time; "
    "run `suntilt set-clock`, or check ntp_server",
    "no-name": "no broker has that name; check mqtt_url, or give its address in digits",
    "no-broker": "no broker answers there; check mqtt_url, and that it listens beyond localhost",
    "no-date": "a certificate cannot be checked without a date; run `suntilt set-clock`",
    "certificate": "the broker's certificate is not trusted; check mqtt_ca, and the name in mqtt_url",
    "not-tls": "no TLS handshake came about; mqtts:// needs the broker's TLS port, usually 8883",
    "login-refused": "login refused; check mqtt_user and mqtt_password, and the broker's rules",
    "broker-refused": "the broker turned the board away; it must speak MQTT 3.1.1",
    "broker-silent": "the broker took the connection, but does not answer in time",
    "broker-closed": "the broker hung up; check that the port suits mqtt:// or mqtts://",
    "not-mqtt": "what answers there is no MQTT broker; check the port in mqtt_url",
    "flooded": "commands keep coming; look for an automation that loops",
}
_WEAK_DBM = -80


def findings(
    settings: dict[str, Any], found: dict[str, Any]
) -> Iterator[tuple[str, bool | None, str]]:
    """The part, whether it works, and why, from the console's `network`."""
    signal = found.get("signal_dbm", 0)
    weak = ", which is weak; move the access point or the antenna" * (signal < _WEAK_DBM)
    parts = {
        "wifi": ("Wi-Fi", f"joined at {signal} dBm{weak}", True),
        "time": ("network time", "answers", settings["ntp_server"] not in (None, "none")),
        "broker": (
            "broker",
            f"logged in; its topics are suntilt/{found['id']}/",
            settings["mqtt_url"],
        ),
    }
    for key, (part, success, wanted) in parts.items():
        outcome = found.get(key)
        if outcome is True:
            yield part, True, success
        elif outcome:
            step, *detail = outcome
            yield part, False, STEPS.get(step, step) + "".join(f" ({text})" for text in detail)
        elif wanted:
            yield part, None, "not tried"
