"""The firmware's arithmetic in double precision, in single precision, and on real MicroPython."""

import json
import math
import subprocess
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

import tiltfw
from tiltsim.boards.firmware import firmware_sources
from tiltsim.boards.interpreter import micropython_command
from tiltsim.boards.sandbox import Sandbox

_ONBOARD = Path(__file__).with_name("onboard")


def _single(function: Any) -> Any:
    return lambda *arguments: np.float32(function(*map(np.float32, arguments)))


SINGLE_MATH = SimpleNamespace(
    pi=np.float32(math.pi),
    **{
        name: _single(getattr(math, name))
        for name in ("acos", "atan2", "cos", "degrees", "radians", "sin", "sqrt")
    },
)


def to_single(value: Any) -> Any:
    if isinstance(value, list):
        return [to_single(item) for item in value]
    return np.float32(value) if isinstance(value, float) else value


def _on_cpython(settings: dict[str, Any], maths: Any, function: str) -> Any:
    sources = firmware_sources() | {"plans.py": (_ONBOARD / "plans.py").read_text("utf-8")}
    return getattr(Sandbox(sources, {"math": maths}).load("plans"), function)(settings)


def in_double(settings: dict[str, Any], function: str = "all_tilts") -> Any:
    """The result of this function of onboard/plans.py."""
    return _on_cpython(settings, math, function)


def in_single(settings: dict[str, Any], function: str = "all_tilts") -> Any:
    """As on the ESP32: numpy keeps a float32 one, whatever Python number it meets."""
    single = {name: to_single(value) for name, value in settings.items()}
    return _on_cpython(single, SINGLE_MATH, function)


def on_micropython(settings: dict[str, Any], function: str = "all_tilts") -> Any:
    return call_on_micropython("plans", function, settings, "-X", "heapsize=500K")  # quick to sweep


def call_on_micropython(module: str, function: str, argument: object, *options: str) -> Any:
    """Call a function of bench/onboard, with JSON both ways."""
    folders = [str(_ONBOARD), str(Path(tiltfw.__file__).parent.parent)]
    program = (
        f"import json, sys; sys.path[:0] = {folders!r}; import {module}; "
        f"print(json.dumps({module}.{function}(json.loads({json.dumps(argument)!r}))))"
    )
    command = [*(micropython_command() or ["micropython"]), *options, "-c", program]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
