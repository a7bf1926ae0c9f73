"""Reads a folder of real files against its expected.json: `python -m tools.check_samples DIR`.

Each entry gives `latitude`, `ghi`, `dhi` and `options`, or the cause to `refuse` with. The
typical years in its epw/ and tmy3/ are also held to the accuracy targets.
"""

import contextlib
import io
import json
import re
import shlex
import sys
from pathlib import Path
from typing import Any

import numpy as np

from bench import accuracy
from suntilt.cli.app import run


def mistake(path: Path, expected: dict[str, Any]) -> str | None:
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run(
            ["plan", "--json", "--data", str(path), *shlex.split(expected.get("options", ""))]
        )
    said = err.getvalue().replace(str(path), "").strip()
    if "refuse" in expected:
        words = re.findall(r"\w{4,}", expected["refuse"].lower())
        named = sum(word in said.lower() for word in words) >= len(words) / 2
        return None if status and named else f"should say that it {expected['refuse']}, but: {said}"
    if status:
        return said
    plan = json.loads(out.getvalue())
    if (plan["diffuse"] == "measured") != bool(expected["dhi"]):
        return f"diffuse is {plan['diffuse']}"
    for key in ("latitude", "ghi", "dhi"):
        # The expected values are rounded to three decimals.
        if expected[key] is not None and not np.allclose(plan[key], expected[key], 0.01, 0.0005):
            return f"{key} is {plan[key]}"
    return None


def main(folder: Path) -> int:
    entries = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    wrong = [
        f"{name}: {m}" for name, entry in entries.items() if (m := mistake(folder / name, entry))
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
