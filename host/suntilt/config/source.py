"""A site and its settings, checked together."""

from dataclasses import dataclass, replace
from typing import Any

from suntilt.config.file import DESKTOP_DEFAULTS
from suntilt.errors import SuntiltError
from suntilt.reference.climate import Climate
from suntilt.reference.mount import Mount
from suntilt.reference.plausibility import check_possible
from suntilt.text import format_position, printable
from tiltfw.common.checks import Invalid, check_number
from tiltfw.settings import schema

PLACE_KEYS = ("latitude", "longitude", "ghi", "dhi", "name", "source")
# Heat, dirt, wiring and conversion take about this much of a panel's rated yield.
PERFORMANCE_RATIO = 0.8


@dataclass(frozen=True)
class Source:
    climate: Climate
    chosen: dict[str, Any]  # the keys of suntilt.toml that the user set, apart from the place
    site: str | None = None  # if it is a built-in one

    def __post_init__(self) -> None:
        try:
            check_number("panel_watts", self.panel_watts, 1, 1_000_000)
            schema.validate(self._for_board())
        except Invalid as error:
            raise SuntiltError(str(error)) from None

    @classmethod
    def from_config(cls, values: dict[str, Any]) -> "Source":
        place = {key: values.get(key) for key in PLACE_KEYS}
        place |= {key: printable(str(place[key] or "")) for key in ("name", "source")}
        place |= {key: tuple(v) for key in ("ghi", "dhi") if isinstance(v := place[key], list)}
        chosen = {key: value for key, value in values.items() if key not in PLACE_KEYS}
        source = cls(Climate(**place), chosen)  # type: ignore[arg-type]  # checked on creation
        if source.climate.ghi:
            check_possible(source.climate.ghi, source.climate.latitude, "ghi is in kWh/m²/day")
        return source

    @property
    def settings(self) -> dict[str, Any]:
        """Complete, as a board stores them."""
        return schema.validate(self._for_board())

    @property
    def panel_watts(self) -> float:
        watts: float = self.chosen.get("panel_watts", DESKTOP_DEFAULTS["panel_watts"])
        return watts

    @property
    def mount(self) -> Mount:
        settings = self.settings
        limits = (settings[key] for key in ("min_tilt", "max_tilt", "azimuth"))
        return Mount(*limits, albedo=self.chosen.get("albedo"))  # type: ignore[misc]

    def changed(self, **changes: Any) -> "Source":
        """With other settings. None leaves a setting as it is."""
        given = {key: value for key, value in changes.items() if value is not None}
        return replace(self, chosen=self.chosen | given)

    def panel_kwh(self, kwh_per_m2: float) -> float:
        """Electricity from this much insolation. Panels are rated at 1 kW/m²."""
        return kwh_per_m2 * self.panel_watts / 1000 * PERFORMANCE_RATIO

    def as_config(self) -> dict[str, Any]:
        return (
            self.settings | self.chosen | {"name": self.climate.name, "source": self.climate.source}
        )

    def describe(self) -> str:
        """What was read, in two lines."""
        climate = self.climate
        place = format_position(climate.latitude, climate.longitude)
        if climate.ghi is None:
            data = "latitude only, so a clearness of 0.5 is assumed"
        else:
            diffuse = "diffuse measured" if climate.dhi else "diffuse estimated"
            data = f"{climate.source or 'from the settings'}; {diffuse}"
        return f"{f'{climate.name}, ' if climate.name else ''}{place}\nInsolation: {data}"

    def _for_board(self) -> dict[str, Any]:
        place = {key: getattr(self.climate, key) for key in PLACE_KEYS}
        return {k: v for k, v in (self.chosen | place).items() if k not in DESKTOP_DEFAULTS}
