"""Talking to a sleeping board, by what the broker retains."""

import base64
import contextlib
import json
import secrets
import ssl
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from suntilt.errors import SuntiltError
from tiltfw.common.checks import Invalid
from tiltfw.common.names import parse_url

_TIMEOUT_S = 5.0
_LATE_S = 1.0  # some brokers send what they retain after their other answers


@dataclass(frozen=True)
class Login:
    url: str
    user: str | None = None
    password: str | None = field(default=None, repr=False)
    authority: str | None = None  # as the board has it. Without it, this computer's are trusted.


class Broker:
    def __init__(self, client: Client, url: str) -> None:
        self._client, self._url = client, url
        self._retained: dict[str, bytes] = {}
        self._answers: list[Any] = []
        client.on_message = self._keep
        client.on_connect = lambda _c, _u, _f, code, _p: self._answers.append(code)
        client.on_subscribe = lambda _c, _u, _m, codes, _p: self._answers.append(codes[0])

    def await_login(self) -> None:
        code = self._answer()
        if code.is_failure:
            raise SuntiltError(
                f"{self._url} refused the login ({code}); "
                "check mqtt_user, and mqtt_password or SUNTILT_MQTT_PASSWORD"
            )

    def find_board(self, wanted: str | None) -> str:
        """The only board that has reported, or the only one whose ID ends as `wanted` does."""
        for _ in range(2):  # the second answer comes after what the first brought
            self._client.subscribe([(f"suntilt/+/{leaf}", 0) for leaf in ("state", "command")])
            if self._answer().is_failure:
                raise SuntiltError(f"{self._url} does not let this login read suntilt/#")
        self._wait(lambda: bool(self._boards()), _LATE_S)
        boards = self._boards()
        if not boards:
            raise SuntiltError(
                f"no board has reported to {self._url}; run `suntilt doctor` with it on USB"
            )
        matches = [board for board in boards if board.endswith((wanted or "").lower())]
        if len(matches) != 1:
            raise SuntiltError(f"choose a board with --id; {self._url} has {', '.join(boards)}")
        return matches[0]

    def state(self, board: str) -> dict[str, Any]:
        try:
            return dict(json.loads(self._retained[f"suntilt/{board}/state"]))
        except (ValueError, TypeError, RecursionError):
            raise SuntiltError(f"suntilt/{board}/state holds no board's report") from None

    def waiting(self, board: str) -> str | None:
        """The command that the board has yet to take."""
        payload = self._retained.get(f"suntilt/{board}/command")
        return payload[:64].decode(errors="replace") if payload else None

    def leave_command(self, board: str, command: str) -> None:
        """In place of any that waits. Its tag keeps the board from ever taking it twice."""
        tagged = f"@{secrets.randbelow(10**9)} {command}"
        self._client.subscribe(f"suntilt/{board}/command")
        self._client.publish(f"suntilt/{board}/command", tagged, qos=1, retain=True)
        # A broker acknowledges even what its rules make it drop, so only the echo is proof.
        if not self._wait(lambda: self.waiting(board) == tagged, _TIMEOUT_S):
            raise SuntiltError(f"{self._url} did not keep the command; may this login write there?")

    def _boards(self) -> list[str]:
        return sorted(topic.split("/")[1] for topic in self._retained if topic.endswith("/state"))

    def _keep(self, _client: Client, _data: object, message: MQTTMessage) -> None:
        if message.payload:
            self._retained[message.topic] = bytes(message.payload)

    def _answer(self) -> Any:
        if not self._wait(lambda: bool(self._answers), _TIMEOUT_S):
            raise SuntiltError(f"{self._url} does not answer as an MQTT broker; check its port")
        return self._answers.pop(0)

    def _wait(self, done: Callable[[], bool], seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while not done() and time.monotonic() < deadline and not self._client.loop(0.05):
            pass
        return done()


@contextlib.contextmanager
def connect(login: Login) -> Iterator[Broker]:
    try:
        secure, host, port = parse_url(login.url)
    except Invalid as error:
        raise SuntiltError(str(error)) from None
    client = Client(CallbackAPIVersion.VERSION2, reconnect_on_failure=False)
    client.connect_timeout = _TIMEOUT_S
    if login.user:
        client.username_pw_set(login.user, login.password)
    if secure:
        authority = base64.b64decode(login.authority) if login.authority else None
        client.tls_set_context(ssl.create_default_context(cadata=authority))
    broker = Broker(client, login.url)
    try:
        client.connect(host, port, keepalive=int(2 * _TIMEOUT_S))  # which bounds the handshake
    except ssl.SSLCertVerificationError as error:
        raise SuntiltError(
            f"the certificate of {login.url} is not trusted: {error.verify_message}; check mqtt_ca"
        ) from None
    except OSError as error:
        raise SuntiltError(f"no broker at {login.url}: {error.strerror or error}") from None
    try:
        broker.await_login()
        yield broker
    finally:
        client.disconnect()
