"""Installs suntilt as users will, outside the checkout, and tries each install.

Once from a wheel that is built here, and once from git, which takes the last commit.
"""

import json
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def _output(*command: object, cwd: Path) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, cwd=cwd, stdout=subprocess.PIPE, text=True, check=True).stdout


def try_install(requirement: str, folder: Path) -> None:
    venv.create(folder, with_pip=True)
    pip = folder / "bin/pip", "install", "--quiet", "--disable-pip-version-check"
    _output(*pip, requirement, cwd=folder)
    _output(*pip, "suntilt[board]", cwd=folder)  # adds MicroPython to what is now installed
    suntilt = folder / "bin/suntilt"
    year = json.loads(_output(suntilt, "simulate", "--site", "kathmandu", "--json", cwd=folder))
    if not 5 < year["gain_percent"] < 8:
        raise SystemExit(f"{requirement}: the simulated year gains {year['gain_percent']}%")
    with subprocess.Popen(
        [suntilt, "board"], cwd=folder, stdout=subprocess.PIPE, text=True
    ) as board:
        try:
            port = board.stdout.readline().strip() if board.stdout else ""
            _output(suntilt, "flash", "--port", port, "--site", "kathmandu", cwd=folder)
            _output(suntilt, "check", "--port", port, cwd=folder)
        finally:
            board.terminate()
    print(f"simulate, flash and check work from {requirement}")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        _output(sys.executable, "-m", "build", "--outdir", folder, ROOT, cwd=folder)
        try_install(str(next(folder.glob("*.whl"))), folder / "from-wheel")
        try_install(f"git+{ROOT.as_uri()}", folder / "from-git")


if __name__ == "__main__":
    main()
