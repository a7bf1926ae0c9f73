"""What the tests of the network share."""

import json

import pytest

from bench import mosquitto
from tests.support import Roof

WIFI = {"wifi_ssid": "Home", "wifi_password": "open sesame"}
LOGIN = {"mqtt_user": "roof", "mqtt_password": "Swordfish 42"}
ONLINE = WIFI | LOGIN | {"mqtt_url": "mqtt://broker.local"}
needs_mosquitto = pytest.mark.skipif(
    not mosquitto.program(), reason="Mosquitto is not installed, so no real broker was tried"
)


class OnlineRoof(Roof):
    """With the world's broker."""

    def __init__(self, **changes):
        super().__init__(**(ONLINE | changes))
        self.broker, self.radio = self.world.network.broker, self.board.chip.radio

    def topic(self, leaf):
        return f"suntilt/{self.board.chip.unique_id}/{leaf}"

    def send(self, payload, leaf="command", hours=0.3):
        self.broker.publish(self.topic(leaf), payload.encode())
        self.run(hours=hours)

    @property
    def state(self):
        return json.loads(self.broker.retained[self.topic("state")])
