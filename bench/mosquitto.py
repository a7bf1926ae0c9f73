"""A real Mosquitto on loopback, for benchmarks and tests."""

import contextlib
import getpass
import os
import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

LOOPBACK = "127.0.0.1"


def program() -> str | None:
    return shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin:/usr/local/sbin")


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as holder:
        return int(holder.getsockname()[1])


def make_certificates(folder: Path) -> Path:
    """An authority, and a certificate for localhost that it signed. Returns the authority's."""
    folder.mkdir(exist_ok=True)
    new = "openssl req -x509 -days 2 -nodes -newkey rsa:2048"
    for options in (
        "-subj /CN=authority -keyout ca.key -out ca.crt -addext keyUsage=keyCertSign",
        "-subj /CN=localhost -keyout broker.key -out broker.crt -CA ca.crt -CAkey ca.key "
        "-addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE",
    ):
        subprocess.run(f"{new} {options}".split(), cwd=folder, check=True, capture_output=True)
    return folder / "ca.crt"


@contextlib.contextmanager
def running(
    folder: Path,
    login: tuple[str, str] | None = None,
    certificates: Path | None = None,
    rules: str | None = None,
) -> Iterator[int]:
    """Yields its port. `certificates` is the folder of `make_certificates`; `rules` is an ACL."""
    port = free_port()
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
    config.write_text("\n".join(lines) + "\n")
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


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0
