"""Reads a folder of files against its expected.json: `python -m tools.check_samples DIR`.

An entry gives any of `latitude`, `longitude`, `ghi` and `dhi`, with `options` as one string or
`args` as a list. Or it gives the cause to `refuse` with, or words that the `refusal` must hold;
with `or_refusal`, either will do. A `generator` is a script that writes the file beside itself.
The typical years in the folder's epw/ and tmy3/ are also held to the accuracy targets.
"""

import contextlib
import io
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from bench import accuracy
from suntilt.cli.app import run


def _plan(path: Path, options: list[str]) -> tuple[dict[str, Any] | None, str]:
    """The plan, or else None and the refusal."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run(["plan", "--json", "--data", str(path), *options])
    return None if status else json.loads(out.getvalue()), err.getvalue().replace(str(path), "")


def mistake(path: Path, expected: dict[str, Any]) -> str | None:
    plan, said = _plan(path, expected.get("args") or shlex.split(expected.get("options", "")))
    if "refuse" in expected:
        words = re.findall(r"\w{4,}", expected["refuse"].lower())
        named = sum(word in said.lower() for word in words) >= len(words) / 2
        return None if named and not plan else f"should say that it {expected['refuse']}: {said}"
    if not plan:
        words = expected.get("refusal") or expected.get("or_refusal") or []
        return None if words and all(word in said for word in words) else said.strip()
    if "refusal" in expected:
        return f"should be refused, but is read as {plan['source']}"
    if (plan["diffuse"] == "measured") != bool(expected.get("dhi")):
        return f"diffuse is {plan['diffuse']}"
    # Within 0.02, or within 1% and the rounding to three decimals.
    share, amount = (0, 0.02) if "args" in expected else (0.01, 0.0005)
    for key in ("latitude", "longitude", "ghi", "dhi"):
        if (value := expected.get(key)) is not None and (
            plan[key] is None or not np.allclose(plan[key], value, share, amount)
        ):
            return f"{key} is {plan[key]}"
    return None


def _file_for(folder: Path, name: str, entry: dict[str, Any], scratch: Path) -> Path:
    if "generator" not in entry:
        return folder / name
    script = shutil.copy(folder / entry["generator"], scratch)
    subprocess.run([sys.executable, script], check=True)
    return scratch / name


def main(folder: Path) -> int:
    entries = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as scratch:
        wrong = [
            f"{name}: {found}"
            for name, entry in entries.items()
            if (found := mistake(_file_for(folder, name, entry, Path(scratch)), entry))
        ]
    print(
        f"{len(entries) - len(wrong)} of {len(entries)} sample files are read or "
        "refused as expected"
    )
    if years := sorted([*folder.glob("epw/*"), *folder.glob("tmy3/*")]):
        wrong += accuracy.misses([accuracy.judge_site(path) for path in years])
    print(*wrong, sep="\n")
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
