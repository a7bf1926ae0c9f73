"""Decisions, as pure functions: which tilt comes first, and when to try again."""

from math import cos, radians, sqrt

from tiltfw.common import dates

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.settings.schema import Settings

HOUR_S = 3600
MAX_PUSH_MS = 1300  # the motor never runs longer without a reading at rest
STALL_MS = 2700  # motor time that may pass without proof of movement
URGENT = ("storm", "stow")  # these outrank wind, the battery and the duty limit
FAR_KM = 300  # from where the insolation table belongs
_WAKE_HOUR = 2  # UTC. The sleep timer may run 5% fast, and must still reach the new date.


def decide(
    settings: "Settings",
    now: int | None,
    hold: float | str | None,
    storm: bool,
    snow: bool,
    low_battery: bool,
    best_tilt: "Callable[[Settings, str, int], float]",
) -> tuple[str, float, bool]:
    """The reason, the target, and whether to move now. This is the order of priority."""
    if storm:
        return "storm", stow_tilt(settings), True
    if isinstance(hold, str):
        return "stow", stow_tilt(settings), True
    if snow:
        return "snow", max(settings["max_tilt"], settings["min_tilt"], key=abs), True
    may_move = not low_battery
    if hold is not None:
        return "manual", hold, may_move
    if now is None:
        return "no-date", best_tilt(settings, "yearly", 1), may_move
    day = dates.day_of_year(*dates.from_seconds(now)[1:3])
    return "schedule", best_tilt(settings, settings["mode"], day), may_move


def stow_tilt(settings: "Settings") -> float:
    chosen = settings["stow_tilt"]
    return float(clamp(0, settings["min_tilt"], settings["max_tilt"]) if chosen is None else chosen)


def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


def retry_wait_s(failures: int, urgent: bool) -> int:
    """After failed moves: 1, 2, 4, then 8 hours. If urgent, from 5 minutes up to 2 hours."""
    first_s, longest_s = (300, 2 * HOUR_S) if urgent else (HOUR_S, 8 * HOUR_S)
    return min(first_s << min(failures - 1, 8), longest_s) if failures else 0


def until_tomorrow_s(now: int | None) -> int:
    return dates.DAY_S if now is None else dates.DAY_S - now % dates.DAY_S + _WAKE_HOUR * HOUR_S


def distance_km(a: "tuple[float, float | None]", b: "tuple[float, float]") -> float:
    """Between two positions, well enough to tell near from far."""
    east = 0.0 if a[1] is None else ((a[1] - b[1] + 180) % 360 - 180) * cos(radians(b[0]))
    return 111.2 * sqrt((a[0] - b[0]) ** 2 + east**2)


def relocate(settings: "Settings", fix: "tuple[float, float] | None") -> tuple["Settings", str]:
    """The settings for where the GPS says that the board is, and the name of the model in use."""
    far = False
    if fix:
        far = distance_km((settings["latitude"], settings["longitude"]), fix) > FAR_KM
        settings = settings.copy()
        settings["latitude"] = fix[0]
    if far:
        settings.update({"ghi": None, "dhi": None, "season_tilts": None})
    if settings["ghi"] is None:
        return settings, "far-from-table" if far else "latitude-only"
    return settings, "measured-diffuse" if settings["dhi"] else "estimated-diffuse"
