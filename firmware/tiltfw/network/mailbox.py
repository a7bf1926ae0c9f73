"""The board's topics: it takes what waits there, once, and leaves its state."""

import json
from binascii import crc32

from tiltfw import VERSION
from tiltfw.common import dates
from tiltfw.common.checks import Invalid
from tiltfw.common.faults import Fault
from tiltfw.network.patience import Failed
from tiltfw.transient import Transient

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.network.mqtt import Client
    from tiltfw.network.patience import Patience
    from tiltfw.station.station import Station
    from tiltfw.storage.store import Record

_INBOXES = ("command", "storm")
_MOST_MESSAGES = 6  # in a visit, since each may write to flash
_REMEMBERED = 6


class Mailbox:
    def __init__(self, station: "Station", client: "Client", board_id: str) -> None:
        self._station, self._client, self._id = station, client, board_id
        self._base = "suntilt/%s/" % board_id
        self._waiting: dict[str, bool] = {}  # by inbox: whether the broker still holds a message
        self._count = 0
        self._announced: bytes | None = None
        self.obeyed = False

    def exchange(self, status: "Record", extras: "Record", patience: "Patience") -> None:
        station, client = self._station, self._client
        client.subscribe([self._base + leaf for leaf in _INBOXES + ("announced",)])
        self._catch_up()
        if self._announced is None:  # some brokers send what they retain a little later
            patience.wait(300)
            self._catch_up()
        state = status.copy()
        state.update(extras)
        answer = station.state.values.get("answer") or (None, None)
        state.update(
            {
                "id": self._id,
                "version": VERSION,
                "time": dates.to_iso(station.clock.now()),
                "time_doubted": station.timers.age_s("time doubted") is not None,
                "range": [round(limit, 1) for limit in station.limits()],
                "command": answer[0],
                "refusal": answer[1],
            }
        )
        self._announce(state)
        client.retain(self._base + "state", json.dumps(state).encode())
        self._catch_up()
        # With its retained copy gone, the same words would be a new message, unless tagged.
        taken = station.state.values.get("taken")
        if taken:
            kept = [[box, text] for box, text in taken if text[0] == "@" or self._waiting.get(box)]
            station.state.change(taken=kept)

    def _catch_up(self) -> None:
        """Until each message that was cleared has been heard to go."""
        count = -1
        while count != self._count:
            count = self._count
            self._client.catch_up(self._hear)

    def _hear(self, topic: bytes, payload: bytes | None) -> None:
        if topic == (self._base + "announced").encode():
            self._announced = payload
        for box in _INBOXES:
            if topic == (self._base + box).encode():
                self._waiting[box] = payload != b""
                if payload != b"":
                    self._take(box, payload)

    def _take(self, box: str, payload: bytes | None) -> None:
        """It is recorded before it is cleared, so a power cut neither loses nor repeats it."""
        self._count += 1
        if self._count > _MOST_MESSAGES:
            raise Failed("flooded")
        with Transient():
            from tiltfw.network import messages
            from tiltfw.station import orders

            state, text = self._station.state, None
            taken = state.values.get("taken") or []
            try:
                line = messages.as_text(payload)
                if [box, line] not in taken:
                    parse = messages.parse_command if box == "command" else messages.parse_warning
                    meaning = parse(line)
                    text = line  # only what was understood is ever repeated
                    record = {
                        "taken": taken[1 - _REMEMBERED :] + [[box, line]],
                        "answer": [line, None],
                    }
                    orders.TODO(meaning, record)
                    self.obeyed = True
            except (Invalid, Fault) as refusal:
                taken = taken[1 - _REMEMBERED :] + [[box, text]] if text else taken
                state.change(taken=taken, answer=[text, refusal.args[0]])
        self._client.retain(self._base + box, b"")

    def _announce(self, state: "Record") -> None:
        """After a reset, when the entities change, and when the broker has lost them."""
        timers, settings = self._station.timers, self._station.settings
        facts = [VERSION, state["range"], settings["report_minutes"], settings["battery_pin"]]
        digest = ("%08x" % crc32(json.dumps(facts).encode())).encode()
        if digest != self._announced or timers.age_s("announced") is None:
            with Transient():
                from tiltfw.network import discovery

                for topic, config in discovery.messages(state, settings):
                    self._client.retain(topic, json.dumps(config).encode() if config else b"")
            self._client.retain(self._base + "announced", digest)
            timers.mark("announced")
