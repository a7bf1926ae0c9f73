"""The error that users are meant to see."""

import contextlib
from collections.abc import Iterator
from pathlib import Path


class SuntiltError(Exception):
    """An expected failure. Its message is one line: the cause, then the remedy."""


@contextlib.contextmanager
def naming(path: Path | str) -> Iterator[None]:
    """Put the file's name in front of any error about it."""
    try:
        yield
    except SuntiltError as error:
        raise SuntiltError(f"{path}: {error}") from None
