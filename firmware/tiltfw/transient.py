"""Keeps the heap small: code that is seldom needed is loaded, used and let go."""

import gc
import sys


class Transient:
    """Firmware modules first imported inside this `with` are forgotten when it ends."""

    def __enter__(self) -> None:
        gc.collect()  # so that what is loaded packs tightly, and leaves no scattered holes
        self._before = list(sys.modules)

    def __exit__(self, *error: object) -> None:
        # Children go before their packages, which also hold them as attributes.
        for name in sorted(sys.modules, reverse=True):
            if name not in self._before and name.startswith("tiltfw."):
                package, _, leaf = name.rpartition(".")
                del sys.modules[name]
                if hasattr(sys.modules[package], leaf):  # not so if its import was interrupted
                    delattr(sys.modules[package], leaf)
