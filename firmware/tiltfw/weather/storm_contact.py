"""The storm contact. A board with an anemometer does not load it, and needs the room for TLS."""

from tiltfw.common.dates import DAY_S, STORM_CHECK_S
from tiltfw.weather.contact import Contact

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.drivers.switch import Switch
    from tiltfw.storage.rtc_memory import RtcMemory
    from tiltfw.storage.state import State

# An anemometer pulses in each of this many spans, at so many checks running. Gusts come unevenly.
_SPAN_MS, _SPANS, _CHECKS = 1100, 12, 3


class StormContact(Contact):
    """In a storm it would wake the board at every gust. So after an alarm the board does not
    listen until its next check of the panel, and takes all that time for alarm."""

    _NAME, _STUCK = "storm", "wind-stuck"
    _STUCK_S = 2 * DAY_S  # no gale blows this long without a lull

    def __init__(
        self, memory: "RtcMemory", state: "State", calm_s: int, switch: "Switch", opens: bool
    ) -> None:
        super().__init__(memory, state, calm_s, switch, opens)
        self._has_alarmed = False  # in this wake
        self._woke_stowed = state.reason == "storm"
        if "wind-pulses" in state.faults and memory.pulses_checked_at is None:  # after a reset
            memory.pulses_checked_at, memory.pulsing_checks = memory.now(), _CHECKS
        if memory.is_deaf:
            memory.is_deaf = False
            self._note_alarm()

    def look(self) -> bool:
        self._check_for_pulses()
        self._has_alarmed = self._has_alarmed or self.needs_a_look()
        must_shelter = super().look()
        if self._memory.pulsing_checks >= _CHECKS:
            self.fault = "wind-pulses"
        return must_shelter

    def arm(self) -> int | None:
        if not (self._has_alarmed or self.needs_a_look()):
            self.switch.wake_unless(self._opens)
            return None
        self._memory.is_deaf = True
        return STORM_CHECK_S if self.is_sheltering() else 0  # an alarm that no job has seen yet

    def _check_for_pulses(self) -> None:
        """Whether an anemometer is wired here. That takes time, so the stow comes first."""
        memory = self._memory
        if self._woke_stowed and memory.is_recent(memory.pulses_checked_at, STORM_CHECK_S // 2):
            return
        is_pulsing = self._woke_stowed and all(
            self.switch.count(_SPAN_MS)[0] for _ in range(_SPANS)
        )
        memory.pulses_checked_at = memory.now()
        memory.pulsing_checks = memory.pulsing_checks + 1 if is_pulsing else 0
        self._has_seen_alarm = self._has_seen_alarm or is_pulsing
