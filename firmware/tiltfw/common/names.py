"""The names of networks, hosts and brokers, as the radio needs them."""

from tiltfw.common.checks import Invalid


def parse_url(url: str) -> tuple[bool, str, int]:
    """Whether it is TLS, the host and the port."""
    if "@" in url:
        raise Invalid("mqtt_url must not hold a login; use mqtt_user and mqtt_password")
    scheme, _, rest = url.lower().partition("://")
    host, colon, port = rest.rstrip("/").partition(":")
    if not colon:
        port = "8883" if scheme == "mqtts" else "1883"
    is_port = port and not port.strip("0123456789") and 0 < int(port) < 65536
    if not (scheme in ("mqtt", "mqtts") and is_host(host) and is_port):
        raise Invalid("mqtt_url must be mqtt://HOST:PORT or mqtts://HOST:PORT")
    return scheme == "mqtts", host, int(port)


def utf8(text: str) -> bytes:
    """MicroPython's JSON leaves the two halves of an escaped emoji apart. This joins them."""
    data, high = b"", 0
    for code in map(ord, text) if max(text + " ") > "~" else ():
        if code >> 10 == 0x36:
            high = code - 0xD7C0 << 10
        else:
            data += chr(high | code & 0x3FF if code >> 10 == 0x37 else code).encode()
    return data or text.encode()


def is_host(host: str) -> bool:
    letters = "abcdefghijklmnopqrstuvwxyz0123456789-_"
    return all(0 < len(part) < 64 and not part.strip(letters) for part in host.lower().split("."))
