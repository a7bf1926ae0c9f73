"""Where the firmware's files are, in a checkout or in an installed package."""

import functools
from pathlib import Path

import tiltfw


@functools.cache
def firmware_sources() -> dict[str, str]:
    """By path: main.py, packed.py, and tiltfw/ with all below it."""
    package = Path(tiltfw.__file__).parent
    shipped = package / "root"
    root = shipped if shipped.exists() else package.parent
    paths = {name: root / name for name in ("main.py", "packed.py")}
    for path in sorted(package.rglob("*.py")):
        if path.parent != shipped:
            paths[path.relative_to(package.parent).as_posix()] = path
    return {name: path.read_text(encoding="utf-8") for name, path in paths.items()}
