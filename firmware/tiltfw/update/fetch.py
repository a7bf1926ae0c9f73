"""The update's use of the broker: it downloads the change that waits there, and leaves how far
that has come, the settings and the log. Nothing is stored until its tag has been checked."""

import json
import time

import tiltfw
from tiltfw.common.checks import Invalid
from tiltfw.drivers import wifi
from tiltfw.storage import log, records, releases, update_record
from tiltfw.update import message
from tiltfw.update.message import PART_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.network.deadline import Deadline
    from tiltfw.network.mqtt import Client
    from tiltfw.station.station import Station

_STEP_S = 12  # for each message
_RETAINED_MS, _POLL_MS = 5000, 250  # some brokers send what they retain late
_LONGEST_DOWNLOAD_MS = 180_000  # in one wake, which hears no warning
_PARTS_BETWEEN_NEWS = 32
_MOST_PARTS = 2048  # more than the flash holds
_UNSIGNED = "it is not signed with this board's key"


class Fetch:
    def __init__(self, station: "Station", client: "Client", deadline: "Deadline") -> None:
        self._station, self._client, self._deadline = station, client, deadline
        self._record, self._obstacle = update_record.load(), station.memory.update["obstacle"]
        self._base = "suntilt/%s/" % wifi.board_id()
        self._signer = message.Signer(bytes.fromhex(self._record["key"]), wifi.board_id())
        self._heard: dict[str, bytes] = {}
        self._wanted = ""

    def run(self) -> None:
        self._client.max_payload = PART_BYTES + message.TAG_BYTES
        offer = self._get("update") if self._station.memory.has_offer else b""
        if offer and self._take(offer) and self._heard.get("update") == offer:
            self._publish("update", b"")  # unless another has come in its place
        self._publish_outcome()
        self._publish_files("settings", (releases.SHOWN,))
        self._publish_files("log", log.PATHS)
        self._station.memory.update["has_fetched"] = True

    def _take(self, offer: bytes) -> bool:
        """Returns whether the board has finished with this offer."""
        record, header = self._record, self._signer.verified(b"offer", offer)
        try:
            if header is None:
                raise Invalid(_UNSIGNED)
            serial, size, _ = message.parse_header(header)
            is_known = header.hex() == record["header"] and record["status"][:8] == "download"
            if serial <= record["serial"] and not is_known:
                raise Invalid("it is not newer than the last change")
        except Invalid as error:
            self._turn_away(error.args[0])
            return True
        if tiltfw.is_new and not is_known:
            return False  # the trial must end first
        try:
            if not is_known:
                records.discard(releases.DOWNLOAD)
                record["serial"], record["header"], record["refusal"] = serial, header.hex(), None
                record["status"], record["why"] = "downloading", None
                if not update_record.save(record):
                    raise Invalid(update_record.FLASH_FULL)
            if record["status"] == "downloading":
                if self._obstacle or not self._download(header, serial, size):
                    return False
                record["status"] = "downloaded"
                update_record.save(record)
        except Invalid as error:
            update_record.end(record, "refused", error.args[0])
            self._station.log("refused", "an update: " + error.args[0])
        for number in range(min(-(-size // PART_BYTES), _MOST_PARTS)):
            self._publish("update/%d/%d" % (serial, number), b"", number % 16 == 0)
        self._client.ping(self._on_message)
        return True

    def _turn_away(self, why: str) -> None:
        if why != self._record["refusal"]:  # so that a flood does not wear the flash
            self._record["refusal"] = why
            update_record.save(self._record)
            self._station.log("refused", "an update: " + why)

    def _download(self, header: bytes, serial: int, size: int) -> bool:
        """From where it last stopped. Returns whether it is whole. Raises Invalid."""
        began_ms, received = time.ticks_ms(), releases.size_of(releases.DOWNLOAD)
        if received % PART_BYTES and received != size:
            records.discard(releases.DOWNLOAD)
            received = 0
        if size - received + releases.SPARE_BYTES > releases.free_bytes():
            raise Invalid(update_record.FLASH_FULL)
        while received < size:
            if time.ticks_diff(time.ticks_ms(), began_ms) > _LONGEST_DOWNLOAD_MS:
                return False
            number = received // PART_BYTES
            if number % _PARTS_BETWEEN_NEWS == 0:
                self._publish_outcome()
            signed = self._get("update/%d/%d" % (serial, number))
            part = self._signer.verified(message.part_purpose(header, number), signed)
            if part is None or len(part) != min(size - received, PART_BYTES):
                raise Invalid("part %d is %s" % (number, "damaged" if signed else "missing"))
            _append(part)
            received += len(part)
            del signed, part  # to make room for the next
        return True

    def _get(self, leaf: str) -> bytes:
        """What the broker retains there. Empty if that is nothing."""
        self._deadline.start("broker-silent", _STEP_S)
        self._wanted = leaf
        self._client.subscribe([self._base + leaf])
        self._client.ping(self._on_message)
        while leaf not in self._heard and self._deadline.wait(_POLL_MS) < _RETAINED_MS:
            self._client.ping(self._on_message)
        self._wanted = ""
        return self._heard.get(leaf, b"") if leaf == "update" else self._heard.pop(leaf, b"")

    def _on_message(self, topic: bytes, payload: bytes | None) -> None:
        for leaf in ("update", self._wanted):
            if topic == (self._base + leaf).encode():
                if payload is None:  # too long: deal with it at once, in case its end never comes
                    if leaf == "update":
                        self._turn_away(_UNSIGNED)
                    self._client.publish(self._base + leaf, b"")
                if payload != b"" or leaf != self._wanted:
                    self._heard[leaf] = b"?" if payload is None else payload
                return

    def _publish(self, leaf: str, payload: bytes, is_awaited: bool = True) -> None:
        self._deadline.start("broker-silent", _STEP_S)
        self._client.publish(self._base + leaf, payload)
        if is_awaited:
            self._client.ping(self._on_message)

    def _publish_files(self, leaf: str, paths: tuple[str, ...]) -> None:
        """In numbered parts. The first number that is empty marks the end."""
        count = 0
        for path in filter(releases.size_of, paths):
            with open(path, "rb") as file:
                while part := file.read(PART_BYTES // 2):
                    self._publish("%s/%d" % (leaf, count), part, False)
                    count += 1
        self._publish("%s/%d" % (leaf, count), b"")

    def _publish_outcome(self) -> None:
        outcome = {name: self._record[name] for name in ("serial", "status", "why", "refusal")}
        outcome["version"], outcome["obstacle"] = message.FORMAT, self._obstacle
        outcome["received"] = releases.size_of(releases.DOWNLOAD)
        self._publish("outcome", json.dumps(outcome).encode())


def _append(part: bytes) -> None:
    """Closing the file commits it, so a storm or a power cut loses no part."""
    try:
        releases.make_folder()
        with open(releases.DOWNLOAD, "ab") as file:
            file.write(part)
    except OSError:
        raise Invalid(update_record.FLASH_FULL)
