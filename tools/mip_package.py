"""Writes package.json, the file list for `mpremote mip install`."""

import json
from pathlib import Path

from tiltfw import VERSION
from tiltsim.boards.firmware import firmware_sources

PATH = Path(__file__).parent.parent / "package.json"


def package() -> dict[str, object]:
    modules = [path for path in firmware_sources() if path.startswith("tiltfw/")]
    return {"version": VERSION, "urls": [[path, f"firmware/{path}"] for path in modules]}


if __name__ == "__main__":
    text = (
        json.dumps(package()).replace("[[", "[\n  [").replace("], ", "],\n  ").replace("]]", "]\n]")
    )
    PATH.write_text(text + "\n", encoding="utf-8")
