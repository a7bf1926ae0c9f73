"""A cup anemometer with a reed switch. The chip cannot count while it sleeps, so it samples."""

from tiltfw.common.dates import DAY_S
from tiltfw.drivers.switch import Switch
from tiltfw.weather.shelter import Shelter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.settings.schema import Settings
    from tiltfw.storage.timers import Timers

_GUST_MS = 3000  # the WMO's measure of a gust
_OVERDUE_S = 10
_SILENT_S = 2 * DAY_S  # then it has seized, or its wire is cut


class Anemometer(Shelter):
    switch: Switch

    def __init__(self, timers: "Timers", calm_s: int, pin: int, settings: "Settings") -> None:
        super().__init__("storm", timers, calm_s)
        self.switch, self._settings = Switch(pin, True), settings
        self.wind_m_s = timers.value("wind")

    def recall(self, reason: str | None, faults: list[str]) -> None:
        super().recall(reason, faults)
        self._was_sheltering = reason == "storm"
        self._was_silent = "wind-silent" in faults
        if self._timers.age_s("turned") is None and not self._was_silent:
            self._timers.mark("turned")

    def look(self) -> int:
        left_s = super().look()
        is_silent = not self._timers.left_s("turned", _SILENT_S)
        self.fault = "wind-silent" if is_silent else None
        return self._calm_s if is_silent else left_s  # it cannot say that it is calm

    def needs_a_look(self) -> bool:
        return not self._until_count_s()

    def ends_by_timer(self) -> bool:
        return False  # a count does

    def has_news(self) -> bool:
        return (self.look() > 0) != self._was_sheltering or bool(self.fault) != self._was_silent

    def arm(self) -> int:
        return self._until_count_s() or _OVERDUE_S

    def _until_count_s(self) -> int:
        return self._timers.left_s("wind", self._settings["wind_check_s"])

    def _is_in_alarm(self) -> bool:
        if not self.needs_a_look():
            return False
        settings, timers = self._settings, self._timers
        pulses, ms = self.switch.count(_GUST_MS)
        speed = self.wind_m_s = round(pulses * 1000 / ms * settings["wind_m_s_per_hz"], 1)
        timers.mark("wind", speed)
        if pulses:
            timers.mark("turned")
        is_sheltering = timers.left_s("storm", self._calm_s + settings["wind_check_s"])
        return bool(speed >= settings["release_wind_m_s" if is_sheltering else "stow_wind_m_s"])
