"""Finding the broker, and logging in to it."""

import gc
from binascii import a2b_base64

from tiltfw.common.names import parse_url, utf8
from tiltfw.common.unimport import Unimport
from tiltfw.drivers import wifi
from tiltfw.network import mqtt
from tiltfw.network.deadline import Deadline, NetworkError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tiltfw.station.station import Station

_CONNECT_S, _HANDSHAKE_S = 5, 10


def log_in(
    station: "Station", radio: wifi.Radio, deadline: Deadline, keep: "Callable[[Any], None]"
) -> mqtt.Client:
    """`keep` is given the stream that the caller must close, even if this fails."""
    settings = station.settings
    secure, host, port = parse_url(settings["mqtt_url"])
    if secure:
        now = station.clock.now()
        if now is None:
            raise NetworkError("no-date")
        station.memory.clock_moved_s += wifi.set_system_time(now)
        station.memory.save()
    address = _resolve(host, radio, deadline)
    deadline.start("no-broker", _CONNECT_S + _HANDSHAKE_S * secure)
    stream = wifi.tcp_connect(address, port)
    keep(stream)
    login = [utf8(settings[name] or "") for name in ("mqtt_user", "mqtt_password")]
    try:
        if secure:
            gc.collect()
            # mbedTLS keeps its own copy of the certificate, so ours can go.
            stream = wifi.wrap_tls(stream, a2b_base64(settings.pop("mqtt_ca")), host)
            keep(stream)
        client = mqtt.Client(stream, deadline)
        client.connect(("suntilt" + wifi.board_id()).encode(), *login)
    except ValueError as error:
        raise NetworkError("certificate", " ".join(str(error).split())[:120])
    return client


def _resolve(host: str, radio: wifi.Radio, deadline: Deadline) -> str:
    with Unimport():
        from tiltfw.network import dns

        return dns.resolve(host, radio.dns_server(), deadline)
