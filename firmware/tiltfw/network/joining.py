"""Joining the home's Wi-Fi."""

from tiltfw.common.dates import DAY_S
from tiltfw.common.names import utf8
from tiltfw.drivers import wifi

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.network.deadline import Deadline
    from tiltfw.station.station import Station

_JOIN_S = 12


def join(station: "Station", radio: wifi.Radio, deadline: "Deadline") -> None:
    """At the strongest access point: by itself, the port takes the first that it finds."""
    memory, settings = station.memory, station.settings
    ssid, password = (utf8(settings[key] or "") for key in ("wifi_ssid", "wifi_password"))
    radio.on(settings["wifi_tx_power_dbm"])
    if not memory.is_recent(memory.scanned_at, DAY_S):  # a scan blocks for two seconds
        deadline.check_abort()
        memory.bssid, memory.scanned_at = radio.strongest(ssid), memory.now()
        deadline.check_abort()
    deadline.start("no-address", _JOIN_S)
    radio.join(ssid, password, memory.bssid)
    has_retried = False
    while (status := radio.status()) != wifi.JOINED:
        if status not in wifi.UNDER_WAY:
            deadline.step, deadline.detail = _failed_step(status), status
            if not has_retried:  # with any access point, and the next session scans again
                memory.scanned_at, has_retried = None, True
                radio.join(ssid, password, None)
        deadline.wait(200)


def _failed_step(status: int) -> str:
    if status in wifi.NOT_FOUND:
        return "no-network"
    return "wrong-password" if status in wifi.WRONG_PASSWORD else "join-refused"
