"""A real Mosquitto on loopback, for benchmarks and tests."""

import contextlib
import getpass
import os
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from suntilt.config.secrets import certificate

LOOPBACK = "127.0.0.1"
# As large as the largest public roots, and padded to about the most that a board takes.
_LARGEST_ROOT = "-newkey rsa:4096 -addext nsComment=" + "x" * 230


def program() -> str | None:
    return shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin:/usr/local/sbin")


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as holder:
        return int(holder.getsockname()[1])


def make_certificates(folder: Path, has_largest_root: bool = False) -> Path:
    """A root (ca.crt), an intermediate (intermediate.crt), and below them the chain that a broker
    at localhost shows (broker.crt). Returns the root's file."""
    folder.mkdir(exist_ok=True)
    size = _LARGEST_ROOT * has_largest_root
    _issue(folder, "ca", f"-subj /CN=authority -days 3650 -addext keyUsage=keyCertSign {size}")
    renew_certificates(folder)
    return folder / "ca.crt"


def renew_certificates(folder: Path) -> None:
    """Under the same root, but by a new intermediate."""
    _issue(folder, "intermediate", "-subj /CN=intermediate -days 90 -CA ca.crt -CAkey ca.key")
    _issue(
        folder,
        "broker",
        "-subj /CN=localhost -days 2 -CA intermediate.crt -CAkey intermediate.key "
        "-addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE",
    )
    with (folder / "broker.crt").open("a") as chain:
        chain.write((folder / "intermediate.crt").read_text())


def _issue(folder: Path, name: str, options: str) -> None:
    new = f"openssl req -x509 -nodes -newkey rsa:2048 -keyout {name}.key -out {name}.crt"
    subprocess.run(f"{new} {options}".split(), cwd=folder, check=True, capture_output=True)


def dynamic_security() -> Path | None:
    """Mosquitto's plugin that refuses a subscription outright, as most other brokers do."""
    return next(Path("/usr/lib").glob("*/mosquitto_dynamic_security.so"), None)


@contextlib.contextmanager
def running(
    folder: Path,
    login: tuple[str, str] | None = None,
    certificates: Path | None = None,
    rules: str | None = None,
    more: Sequence[str] = (),
    port: int | None = None,
) -> Iterator[int]:
    """Yields its port. `certificates` is the folder of `make_certificates`; `rules` is an ACL, and
    `more` holds further lines of its configuration. It ends as if its power were cut."""
    port = port or free_port()
    lines = [f"user {getpass.getuser()}", f"listener {port} {LOOPBACK}", "set_tcp_nodelay true"]
    lines.append(f"allow_anonymous {'false' if login else 'true'}")
    if login:
        passwords = folder / f"passwords-{port}"
        subprocess.run(["mosquitto_passwd", "-c", "-b", passwords, *login], check=True)
        lines.append(f"password_file {passwords}")
    if certificates:
        lines += [f"certfile {certificates}/broker.crt", f"keyfile {certificates}/broker.key"]
    if rules:
        (folder / f"rules-{port}").write_text(rules)
        lines.append(f"acl_file {folder}/rules-{port}")
    config, log = folder / f"mosquitto-{port}.conf", folder / f"mosquitto-{port}.log"
    config.write_text("\n".join([*lines, *more]) + "\n")
    with log.open("w") as output:
        process = subprocess.Popen([program() or "mosquitto", "-c", config], stderr=output)
    try:
        deadline = time.monotonic() + 10
        while not _listens(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"Mosquitto did not start: {log.read_text()}")
            time.sleep(0.01)
        yield port
    finally:
        process.kill()
        process.wait()


@contextlib.contextmanager
def for_a_board(
    folder: Path, has_tls: bool = False, has_largest_root: bool = False
) -> Iterator[dict[str, str | None]]:
    """Yields the settings that lead a board to it."""
    if not program():
        raise SystemExit("this needs Mosquitto: apt install mosquitto")
    root = make_certificates(folder, has_largest_root) if has_tls else None
    with running(folder, certificates=root and folder) as port:
        yield {
            "mqtt_url": f"{'mqtts' if root else 'mqtt'}://localhost:{port}",
            "mqtt_ca": certificate(root.name, folder) if root else None,
        }


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0
