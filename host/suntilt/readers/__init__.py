"""Insolation files as people download or type them, recognised by their content."""

from suntilt.readers.files import read_climate
from suntilt.readers.records import ReadOptions

__all__ = ["ReadOptions", "read_climate"]
