"""A contact that wakes the board, and the one for snow."""

from tiltfw.common.dates import DAY_S, HOUR_S
from tiltfw.drivers.switch import Switch
from tiltfw.weather.weather_input import WeatherInput

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.storage.rtc_memory import RtcMemory
    from tiltfw.storage.state import State

_SNOW_LIES_C = 5  # in the box, which is warmer than the air
_COLD_CHECK_S = 7 * HOUR_S  # so that some of the looks fall in the night


class Contact(WeatherInput):
    """One that stays in alarm for `_STUCK_S` has the fault `_STUCK`."""

    switch: Switch
    _NAME, _STUCK, _STUCK_S = "", "", 0

    def __init__(
        self, memory: "RtcMemory", state: "State", calm_s: int, switch: Switch, opens: bool = False
    ) -> None:
        """`opens` says that it is normally closed, and opens for an alarm."""
        super().__init__(self._NAME, memory, state, calm_s)
        self.switch, self._opens = switch, opens
        # A gust can be over before the chip has booted, or before the motor has stopped.
        self._has_seen_alarm = switch.woke_the_chip
        self.fault = self._STUCK if self._STUCK in state.faults else None

    def needs_a_look(self) -> bool:
        self._has_seen_alarm = self._has_seen_alarm or self._reads_alarm()
        return self._has_seen_alarm

    def forget_wake(self) -> None:
        self._has_seen_alarm = False

    def _reads_alarm(self) -> bool:
        return self.switch.is_closed() != self._opens

    def _was_in_alarm(self) -> bool:
        """At the last look, in this wake or an earlier one."""
        return self._input_memory.unbroken_alarm_at is not None

    def _is_in_alarm(self) -> bool:
        has_seen_alarm, self._has_seen_alarm = self._has_seen_alarm, False
        if not self._reads_alarm():
            self._input_memory.unbroken_alarm_at = self.fault = None
            return has_seen_alarm
        if not self._was_in_alarm():
            self._input_memory.unbroken_alarm_at = self._memory.now()
        if not self._memory.is_recent(self._input_memory.unbroken_alarm_at, self._STUCK_S):
            self.fault = self._STUCK
        return True


class SnowContact(Contact):
    """It wakes the board whenever it changes, or is looked at now and then if the chip cannot wait
    for that. One that stays closed through weeks of warmth is stuck, and is ignored."""

    _NAME, _STUCK = "snow", "snow-stuck"
    _STUCK_S = 14 * DAY_S  # with no cold in them

    def __init__(
        self,
        memory: "RtcMemory",
        state: "State",
        calm_s: int,
        switch: Switch,
        temperature_c: "Callable[[], int | None]",
    ) -> None:
        super().__init__(memory, state, calm_s, switch)
        self._temperature_c = temperature_c

    def look(self) -> bool:
        must_shelter = super().look()
        if self._was_in_alarm():
            temperature_c = self._temperature_c()
            if temperature_c is None or temperature_c <= _SNOW_LIES_C:
                self._input_memory.unbroken_alarm_at, self.fault = self._memory.now(), None
        return must_shelter and not self.fault

    def has_news(self) -> bool:
        has_woken = self.switch.woke_the_chip and self._has_seen_alarm
        return has_woken or self._reads_alarm() != self._was_in_alarm()

    def until_calm_s(self) -> int | None:
        return _COLD_CHECK_S if self._was_in_alarm() else super().until_calm_s()

    def arm(self) -> int | None:
        """A change since it was last looked at wakes the board at once, so none is missed."""
        if not self.switch.can_wake:
            return self._calm_s
        self.switch.wake_unless(self._was_in_alarm() != self._opens)
        return self._calm_s if self._was_in_alarm() and not self.switch.wakes_on_opening else None
