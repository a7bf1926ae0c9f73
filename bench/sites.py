"""The seven typical years that the figures on real weather come from."""

import os
from pathlib import Path

import pvlib

_PVLIB_DATA = Path(pvlib.__file__).parent / "data"
SHIPPED_WITH_PVLIB = [_PVLIB_DATA / name for name in ("723170TYA.CSV", "703165TY.csv")]


class Skipped(Exception):
    """A benchmark cannot run here. The figures in the docs stay as they are."""


def samples_folder() -> Path:
    default = Path(__file__).parent.parent.parent / "shared" / "samples"
    return Path(os.environ.get("SUNTILT_SAMPLES") or default)


def seven_sites() -> list[Path]:
    folder = samples_folder()
    paths = sorted([*folder.glob("epw/*"), *folder.glob("tmy3/*")])
    if not paths:
        raise Skipped(f"no typical years in epw/ or tmy3/ of {folder}; set SUNTILT_SAMPLES")
    return paths


def other_sites() -> list[Path]:
    """Years from other sources, as a check on the seven."""
    folder = samples_folder()
    return [SHIPPED_WITH_PVLIB[1], *sorted([*folder.glob("nsrdb/*"), *folder.glob("pvgis/tmy*")])]


def site_name(path: Path) -> str:
    known = {"723170TYA": "Greensboro", "703165TY": "Sand Point", "tmy-45n-8e": "45° N, 8° E"}
    words = [w for w in path.stem.split("-") if w.isalpha() and w not in ("iwec", "tmyx", "alaska")]
    return known.get(path.stem) or " ".join(words).title() or path.stem
