"""One use of the radio, from switching it on to switching it off."""

import gc
from binascii import a2b_base64

from tiltfw.common import dates
from tiltfw.drivers import wifi
from tiltfw.network import dns, mqtt
from tiltfw.network.patience import Failed, GaveWay, Patience
from tiltfw.settings.network import parse_url, utf8
from tiltfw.transient import Transient

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tiltfw.station.station import Station
    from tiltfw.storage.store import Record

_JOIN_S, _CONNECT_S, _HANDSHAKE_S, _TALK_S = 12, 5, 10, 10
_CHIP_CLOCK_SLACK_S = 600
_LOWEST_ERRNO = -255  # mbedTLS's own errors lie below


class Trip:
    def __init__(self, station: "Station", give_way: "Callable[[], bool]") -> None:
        self._station, self._patience = station, Patience(give_way)
        self._stream: Any = None
        self.changed = False  # an order was taken, or the date was set
        self.gave_way = False
        self.found: Record = {"id": wifi.board_id()}  # by step: true, or a failure and its detail

    def run(self, status: "Record | None", ask_time: bool, next_s: int = 0) -> str | None:
        """Returns the step that failed, if one did. With no status it only tries the login."""
        settings, radio = self._station.settings, wifi.Radio()
        try:
            failed = self._attempt("wifi", self._join, radio)
            if failed:
                return failed
            if ask_time:
                failed = self._attempt("time", self._keep_time, radio)
            if settings["mqtt_url"]:  # which may be in reach when the internet is not
                failed = self._attempt("broker", self._talk, radio, status, next_s)
            return failed
        except GaveWay:
            self.gave_way = True
            return None
        finally:
            try:
                if self._stream:
                    self._stream.close()
            finally:
                radio.off()

    def _attempt(self, part: str, work: "Any", *arguments: object) -> str | None:
        try:
            work(*arguments)
        except Failed as failure:
            self.found[part] = failure.args
        except OSError as error:
            code, step = error.args[0], self._patience.step
            if step in ("no-broker", "broker-silent") and isinstance(code, int):
                step = "broker-closed" if step == "broker-silent" else step
                step = "not-tls" if code < _LOWEST_ERRNO and step == "no-broker" else step
            self.found[part] = step, code
        else:
            self.found[part] = True
            return None
        return str(self.found[part][0])

    def _join(self, radio: wifi.Radio) -> None:
        settings, patience = self._station.settings, self._patience
        patience.allow("no-address", _JOIN_S)
        radio.join(utf8(settings["wifi_ssid"]), utf8(settings["wifi_password"] or ""))
        while (status := radio.status()) != wifi.JOINED:
            if status in wifi.NOT_FOUND + wifi.REFUSED:  # a second attempt may yet succeed
                patience.step = "no-network" if status in wifi.NOT_FOUND else "wrong-password"
            patience.wait(200)
        self.found["signal_dbm"] = radio.signal_dbm()

    def _keep_time(self, radio: wifi.Radio) -> None:
        self._station.timers.mark("time asked", 0)
        with Transient():
            from tiltfw.network import ntp

            self.changed = ntp.keep_time(self._station, radio.name_server(), self._patience)
        self._station.timers.mark("time asked", 1)

    def _talk(self, radio: wifi.Radio, status: "Record | None", next_s: int) -> None:
        client = self._log_in(radio)
        self._patience.allow("broker-silent", _TALK_S)
        if status is not None:
            from tiltfw.network.mailbox import Mailbox

            mailbox = Mailbox(self._station, client, self.found["id"])
            try:
                extras = {"signal_dbm": self.found["signal_dbm"], "next_report_s": next_s}
                mailbox.exchange(status, extras, self._patience)
            finally:
                self.changed |= mailbox.obeyed
        client.leave()

    def _log_in(self, radio: wifi.Radio) -> mqtt.Client:
        settings, patience = self._station.settings, self._patience
        secure, host, port = parse_url(settings["mqtt_url"])
        if secure:
            self._date_the_chip()
        address = dns.resolve(host, radio.name_server(), patience)
        patience.allow("no-broker", _CONNECT_S + _HANDSHAKE_S * secure)
        self._stream = wifi.stream(address, port)
        login = [utf8(settings[name] or "") for name in ("mqtt_user", "mqtt_password")]
        try:
            if secure:
                gc.collect()
                self._stream = wifi.secured(self._stream, a2b_base64(settings["mqtt_ca"]), host)
            client = mqtt.Client(self._stream, patience)
            client.log_in(("suntilt" + self.found["id"]).encode(), *login)
        except ValueError as error:
            raise Failed("certificate", " ".join(str(error).split())[:120])
        return client

    def _date_the_chip(self) -> None:
        """The timers run on the clock that TLS needs set, so they are moved with it."""
        now = self._station.clock.now()
        if now is None:
            raise Failed("no-date")
        behind_s = now - wifi.chip_clock_s()
        if abs(behind_s) > _CHIP_CLOCK_SLACK_S:
            wifi.set_chip_clock(*dates.from_seconds(now))
            self._station.timers.shift(behind_s)
