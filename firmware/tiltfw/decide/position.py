"""What follows from where the GPS says that the board is."""

from math import cos, radians, sqrt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.settings.schema import Settings

FAR_KM = 300  # from where the insolation table belongs


def distance_km(a: "tuple[float, float | None]", b: "tuple[float, float]") -> float:
    """Between two positions, well enough to tell near from far."""
    east = 0.0 if a[1] is None else ((a[1] - b[1] + 180) % 360 - 180) * cos(radians(b[0]))
    return 111.2 * sqrt((a[0] - b[0]) ** 2 + east**2)


def without_table(settings: "Settings") -> "Settings":
    """The settings less all that belongs to the place that they were written for."""
    values = settings.copy()
    values.update({"ghi": None, "dhi": None, "season_tilts": None, "horizon": None})
    return values


def relocate(settings: "Settings", fix: "tuple[float, float] | None") -> tuple["Settings", str]:
    """The settings for this fix, and the name of the model in use."""
    far = False
    if fix:
        far = distance_km((settings["latitude"], settings["longitude"]), fix) > FAR_KM
        settings = without_table(settings) if far else settings.copy()
        settings["latitude"], settings["longitude"] = fix
    if settings["ghi"] is None:
        return settings, "far-from-table" if far else "latitude-only"
    return settings, "measured-diffuse" if settings["dhi"] else "estimated-diffuse"
