"""A storm or snow contact, which wakes the board whenever it changes."""

from tiltfw.common.dates import DAY_S, HOUR_S
from tiltfw.drivers.switch import Switch
from tiltfw.weather.shelter import Shelter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.storage.timers import Timers

_STUCK_S = 2 * DAY_S  # no gale blows this long without a lull
_FLUTTER_WAKES, _FLUTTER_GAP_S = 5, 30
_DEAF_S, _LISTEN_MS = HOUR_S, 5000  # a fluttering contact wakes nothing, and is tried hourly


class Contact(Shelter):
    switch: Switch

    def __init__(
        self, name: str, timers: "Timers", calm_s: int, pin: int, normally_closed: bool
    ) -> None:
        super().__init__(name, timers, calm_s)
        self.switch, self._normally_closed = Switch(pin, name == "storm"), normally_closed
        # A gust can be over before the chip has booted, or before the motor has stopped.
        self._glimpsed = self.switch.woke_the_chip
        self._was_in_alarm = self._reads_alarm()

    def needs_a_look(self) -> bool:
        self._glimpsed = self._glimpsed or self._reads_alarm()
        return self._glimpsed

    def ends_by_timer(self) -> bool:
        return not self._was_in_alarm

    def has_news(self) -> bool:
        return self.switch.woke_the_chip

    def arm(self) -> int:
        """A change since it was last looked at wakes the board at once, so none is missed."""
        self.switch.wake_unless(self._was_in_alarm != self._normally_closed)
        return 0

    def _reads_alarm(self) -> bool:
        return self.switch.is_closed() != self._normally_closed

    def _is_in_alarm(self) -> bool:
        glimpsed, self._glimpsed = self._glimpsed, False
        self._was_in_alarm = self._reads_alarm()
        return glimpsed or self._was_in_alarm


class StormContact(Contact):
    """It can also stick in alarm, or turn out to be an anemometer. Both keep the panel stowed."""

    def recall(self, reason: str | None, faults: list[str]) -> None:
        super().recall(reason, faults)
        timers = self._timers
        if "wind-stuck" in faults:
            self.fault = "wind-stuck"
        if "wind-pulses" in faults and timers.age_s("fluttered") is None:
            timers.mark("fluttered")
        if self.switch.woke_the_chip:
            wakes = 1 + (timers.value("flutter") if timers.left_s("flutter", _FLUTTER_GAP_S) else 0)
            timers.mark("flutter", wakes)
            if wakes >= _FLUTTER_WAKES:
                timers.mark("fluttered")

    def look(self) -> int:
        left_s, timers = super().look(), self._timers
        if not self._was_in_alarm:
            timers.forget("alarm")
        elif timers.age_s("alarm") is None:
            timers.mark("alarm")
        is_stuck = self.fault == "wind-stuck" or not timers.left_s("alarm", _STUCK_S)
        self.fault = "wind-stuck" if self._was_in_alarm and is_stuck else None
        if timers.age_s("fluttered") is not None and not timers.left_s("fluttered", _DEAF_S):
            if self.switch.count(_LISTEN_MS)[0]:
                timers.mark("fluttered")
            else:
                timers.forget("fluttered")
        if flutter_s := timers.left_s("fluttered", _DEAF_S):
            self.fault = "wind-pulses"
        return max(left_s, flutter_s)

    def ends_by_timer(self) -> bool:
        return self.fault == "wind-pulses" or super().ends_by_timer()

    def arm(self) -> int:
        return self._timers.left_s("fluttered", _DEAF_S) or super().arm()
