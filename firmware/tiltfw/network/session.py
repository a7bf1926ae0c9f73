"""One use of the radio, from switching it on to switching it off.

The code of each step is unloaded after it, since the exchange needs all the room beside TLS.
"""

import json

from tiltfw.common.unimport import Unimport
from tiltfw.drivers import heap, wifi
from tiltfw.network import mqtt
from tiltfw.network.deadline import Aborted, Deadline, NetworkError
from tiltfw.station.reporting import ABORTED, Reporter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tiltfw.station.station import Station
    from tiltfw.storage.records import Record

_EXCHANGE_S = 12
_LOWEST_ERRNO = -255  # mbedTLS's own errors lie below


class NetworkSession:
    """Whatever it learns is left in the state and in RTC memory, for the job's next wake.

    Once it has logged in, `talk` is given the client, the deadline and what was found so far.
    """

    def __init__(
        self,
        station: "Station",
        talk: "Callable[[mqtt.Client, Deadline, Record], None]",
        must_give_way: "Callable[[], bool]",
    ) -> None:
        self._station, self._talk, self._deadline = station, talk, Deadline(must_give_way)
        self._stream: Any = None
        self._found: Record = {"id": wifi.board_id()}  # by part: true, or a step and its detail

    def run(self, is_first: bool) -> str | None:
        """Returns the step that failed, None if none did, or ABORTED."""
        state = self._station.state
        try:
            if is_first and state.radio_on:
                failed: str | None = "brownout"
                self._found["wifi"] = (failed,)
            else:
                # A brownout clears RTC memory, so only flash can keep it from coming in a loop.
                state.radio_on = is_first
                state.save()
                failed = self._use_radio()
        except Aborted:
            return ABORTED
        finally:
            state.radio_on = False
            state.save()
        print("# network", json.dumps(self._found))
        return failed

    def _use_radio(self) -> str | None:
        radio = wifi.Radio()
        try:
            failed = self._attempt("wifi", self._join, radio)
            if failed:
                return failed
            if Reporter(self._station).until_time_due_s() == 0:
                failed = self._attempt("time", self._sync_clock, radio)
            if self._station.settings["mqtt_url"]:  # it may be in reach when the internet is not
                failed = self._attempt("broker", self._exchange, radio)
            return failed
        finally:
            try:
                if self._stream:
                    self._stream.close()
            finally:
                radio.off()

    def _attempt(
        self, part: str, work: "Callable[[wifi.Radio], None]", radio: wifi.Radio
    ) -> str | None:
        try:
            work(radio)
        except NetworkError as failure:
            self._found[part] = failure.args
        except MemoryError:
            self._found[part] = ("no-memory",)
        except OSError as error:
            code, step = error.args[0], self._deadline.step
            if wifi.is_out_of_memory(code):
                step = "no-memory"
            elif step == "broker-silent":
                step = "broker-closed"
            elif step == "no-broker" and isinstance(code, int) and code < _LOWEST_ERRNO:
                step = "not-tls"
            self._found[part] = step, code
        else:
            self._found[part] = True
            return None
        if heap.is_starved():  # then nothing arrives, and whatever was awaited seems at fault
            self._found[part] = ("no-memory",)
        return str(self._found[part][0])

    def _join(self, radio: wifi.Radio) -> None:
        with Unimport():
            from tiltfw.network import joining

            joining.join(self._station, radio, self._deadline)
        self._found["signal_dbm"] = radio.signal_dbm()

    def _sync_clock(self, radio: wifi.Radio) -> None:
        with Unimport():
            from tiltfw.network import ntp

            ntp.sync_clock(self._station, radio.dns_server(), self._deadline)

    def _exchange(self, radio: wifi.Radio) -> None:
        with Unimport():
            client = self._log_in(radio)
        self._deadline.start("broker-silent", _EXCHANGE_S)
        self._talk(client, self._deadline, self._found)
        client.disconnect()

    def _log_in(self, radio: wifi.Radio) -> mqtt.Client:
        from tiltfw.network import login

        def keep(stream: "Any") -> None:
            self._stream = stream

        return login.log_in(self._station, radio, self._deadline, keep)
