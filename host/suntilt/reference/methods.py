"""A method is a named choice of parts."""

from dataclasses import dataclass

from suntilt.errors import SuntiltError
from suntilt.reference.beam import BEAMS
from suntilt.reference.diffuse import DIFFUSE
from suntilt.reference.sky import SKIES
from suntilt.reference.year import DAYS


@dataclass(frozen=True)
class Method:
    """The defaults are the model that the firmware steers by."""

    beam: str = "weighted"
    sky: str = "reindl"
    diffuse: str = "erbs-monthly"  # used only where none was measured
    days: str = "all"
    # True: each day gets the month's clearness. False: each gets the month's insolation.
    steady_clearness: bool = True
    albedo: float = 0.2
    step_deg: float = 0.1
    obliquity_deg: float = 23.45
    seasons: tuple[str, ...] = ("03-21", "09-22")

    def __post_init__(self) -> None:
        parts = {"beam": [*BEAMS], "sky": [*SKIES], "diffuse": [*DIFFUSE], "days": [*DAYS]}
        for part, choices in parts.items():
            if (name := getattr(self, part)) not in choices:
                raise SuntiltError(f"{part} is {name!r}; it must be one of {', '.join(choices)}")


_HALVES = ("04-01", "10-01")
_QUARTERS = ("03-01", "06-01", "09-01", "12-01")

METHODS = {
    "default": Method(),
    "karkee": Method(
        "klein",
        "liu-jordan",
        steady_clearness=False,
        step_deg=1,
        obliquity_deg=23.5,
        seasons=_HALVES,
    ),
    "shakya": Method(
        "klein", "liu-jordan", days="mean", steady_clearness=False, step_deg=1, seasons=_HALVES
    ),
    "manjunath": Method(
        "klein",
        "liu-jordan",
        "manjunath",
        "15th",
        steady_clearness=False,
        albedo=0.3,
        step_deg=1,
        seasons=_HALVES,
    ),
    "agarwal": Method(
        "klein",
        "liu-jordan",
        "erbs-daily",
        "15th",
        steady_clearness=False,
        step_deg=0.5,
        seasons=_QUARTERS,
    ),
    "bandyopadhyay": Method(
        "closed-form", "liu-jordan", days="mean", steady_clearness=False, seasons=_HALVES
    ),
}


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise SuntiltError(f"method is {name!r}; it must be one of {', '.join(METHODS)}")
    return METHODS[name]
