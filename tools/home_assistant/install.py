"""Install Home Assistant into an environment of its own: it pins versions that clash with ours."""

import subprocess
import sys
import venv
from pathlib import Path

ENVIRONMENT = Path(__file__).parents[2] / "build/home-assistant"
PYTHON = ENVIRONMENT / "bin/python"
_RELEASE = "homeassistant==2024.3.3"  # the last that runs on Python 3.11
# What its MQTT, HTTP and automation integrations import. It would fetch these as it starts.
_INTEGRATIONS_NEED = (
    "aiohttp-cors",
    "aiohttp-fast-url-dispatcher",
    "aiohttp-zlib-ng",
    "fnv-hash-fast",
    "janus",
    "numpy",
    "paho-mqtt",
    "pillow",
    "psutil-home-assistant",
    "sqlalchemy",
)


def install() -> None:
    ready = ENVIRONMENT / "ready"
    if ready.exists():
        return
    if sys.version_info[:2] not in ((3, 11), (3, 12)):
        sys.exit(f"{_RELEASE} needs Python 3.11 or 3.12: give make PYTHON=python3.11")
    venv.create(ENVIRONMENT, clear=True, with_pip=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, _RELEASE], check=True)
    pins = next(ENVIRONMENT.glob("lib/*/site-packages/homeassistant/package_constraints.txt"))
    subprocess.run([*pip, "--constraint", str(pins), *_INTEGRATIONS_NEED], check=True)
    ready.touch()


if __name__ == "__main__":
    install()
