"""The board's topics: it takes what waits there, once, and leaves its state.

A broker says nothing when its rules drop a message, nor when it has sent all that it retains. So
the board trusts only what it hears back:

- `echo` is retained before the board subscribes, and is asked for last. Once it has come back, so
  has whatever else was waiting.
- An empty message that is not retained changes nothing, and shows that a topic can be heard.
- `receipt` counts the messages that were taken and cleared. A broker that shows an older count has
  gone back to an old copy of its memory, in which they may still be waiting.
"""

import json
import os

import tiltfw
from tiltfw.common import dates
from tiltfw.common.unimport import Unimport
from tiltfw.network.deadline import NetworkError
from tiltfw.station.reporting import Reporter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.network.deadline import Deadline
    from tiltfw.network.mqtt import Client
    from tiltfw.station.station import Station
    from tiltfw.storage.records import Record

_INBOXES = ("command", "storm")
_TOPICS = _INBOXES + ("announced", "receipt", "state", "echo")
_MOST_MESSAGES = 6  # in a session, since each may write to flash
_SAVE_CONTACT_S = 12 * dates.HOUR_S
_RETAINED_MS, _LIVE_MS, _POLL_MS = 5000, 2000, 250


class Exchange:
    def __init__(
        self, station: "Station", client: "Client", deadline: "Deadline", report: "Record"
    ) -> None:
        self._station, self._client, self._deadline = station, client, deadline
        self._report = report
        self._base = "suntilt/%s/" % report["id"]
        self._heard: dict[str, bytes | None] = {}  # the latest on each topic
        self._waiting: dict[str, bytes | None] = {}  # by inbox, until it is taken
        self._count = 0
        self._may_repeat = True

    def run(self) -> tuple[NetworkError | None, bytes | None]:
        """Does what it can. Returns what was not heard, if any, and what `announced` holds."""
        has_echo = self._subscribe()
        if has_echo:
            if "receipt" not in self._heard:  # a broker that lost everything brings nothing back
                self._publish_receipt()
            self._may_repeat = self._heard["receipt"] != self._receipt()
        while True:
            self._take_waiting()
            failure = self._check_topics(has_echo)
            if not (failure or self._waiting):
                self._publish_receipt()
                self._note_contact()
            self._publish_state(failure)
            if not (failure or self._wait_until(lambda: "state" in self._heard, _LIVE_MS)):
                failure = NetworkError("topic-denied", "state")
            if failure or not self._waiting:
                return failure, self._heard.get("announced")

    def _subscribe(self) -> bool:
        """Returns whether the retained messages have come."""
        token = os.urandom(4).hex().encode()
        self._client.publish(self._base + "echo", token)
        self._client.ping(self._on_message)
        self._station.memory.has_offer = False
        leaves = ("update",) * self._station.settings["remote_updates"] + _TOPICS
        self._client.subscribe([self._base + leaf for leaf in leaves])
        return self._wait_until(lambda: self._heard.get("echo") == token, _RETAINED_MS)

    def _check_topics(self, has_echo: bool) -> NetworkError | None:
        leaves = _INBOXES + ("echo",)
        for leaf in leaves:
            self._heard.pop(leaf, None)
            self._client.publish(self._base + leaf, b"", retain=False)

        def unheard() -> list[str]:
            return [leaf for leaf in leaves if self._heard.get(leaf) != b""]

        if not self._wait_until(lambda: not unheard(), _LIVE_MS):
            return NetworkError("topic-denied", " ".join(unheard()))
        return None if has_echo else NetworkError("no-retained")

    def _wait_until(self, is_done: "Callable[[], bool]", most_ms: int) -> bool:
        ends_ms = self._deadline.wait(0) + most_ms
        self._client.ping(self._on_message)
        if is_done():
            return True
        while self._deadline.wait(_POLL_MS) < ends_ms:
            was_done = is_done()  # one round more, since a slow broker may not keep the order
            self._client.ping(self._on_message)
            if was_done:
                break
        return is_done()

    def _on_message(self, topic: bytes, payload: bytes | None) -> None:
        if topic.endswith(b"/update"):  # which is left for a wake of its own
            self._station.memory.has_offer = payload != b""
        for leaf in _TOPICS:
            if topic != (self._base + leaf).encode():
                continue
            if leaf not in _INBOXES or payload == b"":
                self._heard[leaf] = payload
            elif payload is None:  # too long: at once, in case its end never comes
                self._take(leaf, None)
            else:
                self._waiting[leaf] = payload

    def _take_waiting(self) -> None:
        while self._waiting:
            self._take(*self._waiting.popitem())
            self._client.ping(self._on_message)

    def _take(self, box: str, payload: bytes | None) -> None:
        self._count += 1
        if self._count > _MOST_MESSAGES:
            raise NetworkError("flooded")
        # It is recorded before it is cleared, so a power cut neither loses nor repeats it.
        with Unimport():
            from tiltfw.network import messages

            messages.take(self._station, box, payload, self._may_repeat)
        self._client.publish(self._base + box, b"")

    def _note_contact(self) -> None:
        """Nothing waits at the broker, so any command that is found later was sent after now."""
        station, state, now = self._station, self._station.state, self._station.clock.now()
        if now is not None and abs(now - (state.contact_at or 0)) > _SAVE_CONTACT_S:
            state.contact_at = now
        station.memory.inbox_empty_at = station.memory.now()
        if state.local_order:
            with Unimport():
                station.orders.forget_local_order()
        state.save()

    def _receipt(self) -> bytes:
        return str(self._station.state.taken_count).encode()

    def _publish_receipt(self) -> None:
        if self._heard.get("receipt") != self._receipt():
            self._heard["receipt"] = self._receipt()
            self._client.publish(self._base + "receipt", self._receipt())

    def _publish_state(self, failure: NetworkError | None) -> None:
        station, report = self._station, self._report
        state = station.state
        _, refused, refusal = state.refusals[-1] if state.refusals else (None, None, None)
        report["version"] = tiltfw.VERSION
        report["range"] = [round(limit, 1) for limit in station.memory.tilt_range]
        report.update(
            {
                "time": dates.to_iso(station.clock.now()),
                "time_doubted": station.memory.doubted_at is not None,
                "next_report_s": Reporter(station).interval_s(0),
                "warning_until": dates.to_iso(state.storm_until),
                "command": state.command,
                "remote_updates": station.settings["remote_updates"],
                "refused": refused,
                "refusal": refusal,
                "storm_problems": _storm_problems(station, failure),
            }
        )
        self._heard.pop("state", None)
        self._client.publish(self._base + "state", json.dumps(report).encode())


def _storm_problems(station: "Station", failure: NetworkError | None) -> list[str]:
    """Whatever could keep a forecast from stowing the panel, beyond the board's own faults."""
    state, problems = station.state, []
    if state.stopped:
        problems.append("stopped")
    if station.memory.doubted_at is not None:
        problems.append("time-doubted")
    for box, text, _ in state.refusals:
        if box == "storm":
            problems.append("warning-refused")
        elif text and text.lower().endswith("stow"):
            problems.append("stow-refused")
    if failure:
        problems.append(failure.args[0])
    return problems
