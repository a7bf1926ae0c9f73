"""Passwords and the broker's certificate: the settings that may lie outside suntilt.toml."""

import base64
import os
import re
import ssl
from pathlib import Path
from typing import Any

from suntilt.errors import SuntiltError
from suntilt.text import decode, read_bytes
from tiltfw.settings.network import OTHERS, SECRETS

_OWNERS = {"wifi_password": "wifi_ssid", "mqtt_password": "mqtt_user"}
_PEM = re.compile(r"-----BEGIN CERTIFICATE-----(.*?)-----END CERTIFICATE-----", re.DOTALL)


def from_environment() -> dict[str, str]:
    """SUNTILT_WIFI_PASSWORD and SUNTILT_MQTT_PASSWORD, which outrank the file's. They are read
    only where they are used, so that they are never written into a file."""
    found = {name: os.environ.get(f"SUNTILT_{name.upper()}") for name in SECRETS}
    return {name: value for name, value in found.items() if value}


def wanted_from_environment(settings: dict[str, Any]) -> dict[str, str]:
    """Only those for which these settings have a use."""
    return {
        name: value for name, value in from_environment().items() if settings.get(_OWNERS[name])
    }


def lacking(settings: dict[str, Any]) -> list[str]:
    """A shared file, flashed without its environment, would cut the board off unnoticed."""
    return [
        f"{owner} is set without a password; unless it needs none, set SUNTILT_{name.upper()}"
        for name, owner in _OWNERS.items()
        if settings[owner] and not settings[name]
    ]


def as_typed(value: object) -> object:
    """A name or a password keeps its case, and may be all digits. An empty one is none."""
    return str(value) if type(value) is int else None if value == "" else value


def completed(values: dict[str, Any], data: bytes, folder: Path) -> dict[str, Any]:
    """The values of a settings file, saved as `data` in `folder`, with its certificate."""
    is_guessed = b"\0" not in data and data.decode(errors="ignore").encode() != data
    for name in OTHERS:
        if is_guessed and not str(values.get(name)).isascii():  # a code page may be misread
            raise SuntiltError(f"{name} has letters beyond ASCII, so save this file as UTF-8")
    given = values.get("mqtt_ca")
    return values if given is None else values | {"mqtt_ca": certificate(given, folder)}


def certificate(given: object, folder: Path) -> str:
    """As a board keeps it: DER, in base64. It is given so, or as the name of a PEM or DER file."""
    if not isinstance(given, str):
        raise SuntiltError('mqtt_ca must be the name of a file, such as "ca.crt"')
    if re.fullmatch(r"MI[\w+/]{98,}=*", given):
        return _checked([given], "mqtt_ca")
    path = folder / Path(given).expanduser()
    try:
        data = read_bytes(path)
        if data[:2] == b"\x30\x82":
            return _checked([base64.b64encode(data).decode()], "it")
        return _checked(_PEM.findall(decode(data)), "it")
    except SuntiltError as error:
        raise SuntiltError(f"mqtt_ca: {path}: {error}") from None


def _checked(found: list[str], subject: str) -> str:
    if len(found) != 1:
        raise SuntiltError(
            f"{subject} holds {len(found)} certificates; give the one that signed the broker's"
        )
    try:
        der = base64.b64decode(found[0])
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(cadata=der)
    except (ValueError, ssl.SSLError):
        raise SuntiltError(f"{subject} is not a whole certificate") from None
    return base64.b64encode(der).decode()
