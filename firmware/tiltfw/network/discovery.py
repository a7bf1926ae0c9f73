"""The board as Home Assistant's entities. Each has a message of its own, which 2024.3 needs."""

import json
from binascii import crc32

from tiltfw.common.dates import DAY_S
from tiltfw.common.unimport import Unimport

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tiltfw.network.mqtt import Client
    from tiltfw.station.station import Station
    from tiltfw.storage.records import Record


def announce(station: "Station", client: "Client", state: "Record", heard: bytes | None) -> None:
    """When the entities change or the broker has lost them, as `heard` shows; and after a reset
    and daily, which brings back a device that was deleted in Home Assistant."""
    memory, settings = station.memory, station.settings
    parts = ("report_minutes", "battery_pin", "storm_pin", "storm_input")
    facts = [state["version"], state["range"]] + [settings[name] for name in parts]
    digest = ("%08x" % crc32(json.dumps(facts).encode())).encode()
    if digest != heard or not memory.is_recent(memory.announced_at, DAY_S):
        for topic, config in messages(state, settings):
            client.publish(topic, json.dumps(config).encode() if config else b"")
        client.publish("suntilt/%s/announced" % state["id"], digest)
        client.ping(lambda topic, payload: None)  # what comes now waits for the next report
        memory.announced_at = memory.now()


def messages(state: "Record", settings: "Record") -> "Iterator[tuple[str, Record | None]]":
    """Topics and their contents. None removes the entity of a part that is no longer fitted."""
    board_id = state["id"]
    base = "suntilt/%s/" % board_id
    device = {
        "identifiers": ["suntilt_" + board_id],
        "name": "Suntilt " + board_id[-6:],
        "model": "suntilt",
        "sw_version": state["version"],
    }
    for kind, name, config in _entities(state, settings):
        key = name.lower().replace(" ", "_")
        if config:
            config.update({"name": name, "unique_id": "suntilt_%s_%s" % (board_id, key)})
            config["device"] = device
            if "value_template" in config:
                config["state_topic"] = base + "state"
            if "command_template" in config:
                inbox = config.get("command_topic", "command")
                config.update({"command_topic": base + inbox, "retain": True, "qos": 1})
        yield "homeassistant/%s/suntilt_%s/%s/config" % (kind, board_id, key), config
        if config:
            config.clear()  # or `_entities` would keep it in memory


def _entities(state: "Record", settings: "Record") -> "Iterator[tuple[str, str, Record | None]]":
    """One kind at a time, since both would not fit beside TLS."""
    with Unimport():
        from tiltfw.network import controls

        yield from controls.entities(state)
        del controls
    from tiltfw.network import sensors

    yield from sensors.entities(settings)
