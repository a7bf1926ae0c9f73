"""Imports for firmware on CPython: its own modules, and only what the board has."""

import array
import binascii
import builtins
import functools
import json
import math
import struct
from collections.abc import Mapping, Sequence
from types import CodeType, ModuleType, SimpleNamespace
from typing import Any


@functools.lru_cache(maxsize=256)
def _compile(source: str, path: str) -> CodeType:
    return compile(source, path, "exec")


STANDARD = {
    "array": array,
    "binascii": binascii,
    "gc": SimpleNamespace(collect=lambda: None),
    "math": math,
    "struct": struct,
    # MicroPython's take no options, and have no JSONDecodeError.
    "json": SimpleNamespace(
        dumps=lambda value: json.dumps(value), loads=lambda text: json.loads(text)
    ),
}


class Sandbox:
    """One boot's RAM. Nothing reaches the host's `sys.modules`, so dropping this loses it all."""

    def __init__(
        self, sources: Mapping[str, str], built_in: Mapping[str, Any], **functions: Any
    ) -> None:
        self._sources = sources
        self.modules: dict[str, Any] = STANDARD | dict(built_in)
        self._builtins = vars(builtins) | functions | {"__import__": self._import}

    def run(self, path: str, module: ModuleType | None = None) -> None:
        names = vars(module or ModuleType("__main__"))
        names["__builtins__"] = self._builtins
        exec(_compile(self._sources[path], path), names)

    def load(self, name: str) -> Any:
        if name not in self.modules:
            stem = name.replace(".", "/")
            path = next(
                (p for p in (f"{stem}.py", f"{stem}/__init__.py") if p in self._sources), None
            )
            if path is None:
                raise ImportError(f"no module named '{name}'")
            package, _, leaf = name.rpartition(".")
            parent = (
                self.load(package)
                if f"{package.replace('.', '/')}/__init__.py" in self._sources
                else None
            )
            module = self.modules[name] = ModuleType(name)
            self.run(path, module)
            if parent:
                setattr(parent, leaf, module)
        return self.modules[name]

    def _import(
        self,
        name: str,
        _g: object = None,
        _l: object = None,
        wanted: Sequence[str] = (),
        _n: int = 0,
    ) -> Any:
        module = self.load(name)
        for item in wanted or ():
            if not hasattr(module, item):
                self.load(f"{name}.{item}")
        return module
