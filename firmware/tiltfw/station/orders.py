"""What an owner can tell the panel. Orders are only recorded here, and a job carries them out.

Every way in ends in this file. An order raises Invalid or Fault to refuse, and then changes
nothing. Times are seconds since 2000.
"""

from tiltfw.common.checks import check_number
from tiltfw.common.faults import Fault
from tiltfw.station import scheduler

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tiltfw.place.clock import Clock
    from tiltfw.settings.schema import Settings
    from tiltfw.storage.rtc_memory import RtcMemory
    from tiltfw.storage.state import State

_STOW_PAUSE_S = 120  # time to join the hotspot and open the page


class Orders:
    def __init__(
        self,
        settings: "Settings",
        state: "State",
        memory: "RtcMemory",
        clock: "Clock",
        log: "Callable[[str, str], None]",
    ) -> None:
        self._settings, self._state, self._memory = settings, state, memory
        self._clock, self._log = clock, log

    def give(self, verb: str, tilt: "Any" = None, source: str = "board") -> None:
        """`verb` is "move", "stow", "auto" or "stop", and `source` is "board" or "remote"."""
        state, memory, was_stopped = self._state, self._memory, self._state.stopped
        if verb == "move":
            check_number("the tilt", tilt, *memory.tilt_range)
        if verb in ("move", "stow") and not memory.is_calibrated:
            raise Fault("uncalibrated")
        if source == "board":
            self.outrank_remote()
            state.pressed = False
        state.stopped = source if verb == "stop" else None
        if verb != "stop":
            state.hold = {"move": tilt, "stow": "stow", "auto": None}[verb]
        state.save()
        if state.stopped != was_stopped:
            self._log("stop" if verb == "stop" else "resumed", source)

    def outrank_remote(self) -> None:
        """A person at the board outranks any older command. The caller saves the state."""
        if self._settings["mqtt_url"]:
            now = self._clock.trusted()
            # In whole minutes, or each push of a calibration would write to flash.
            self._state.local_order, self._state.local_order_at = True, now and now - now % 60

    def forget_local_order(self) -> None:
        """No older command can be waiting any more. The caller saves the state."""
        self._state.local_order, self._state.local_order_at = False, None

    def pause(self) -> None:
        """For a press of the service button in a move. It is no `stop` until a person comes."""
        self._memory.paused_at, self._state.pressed = self._memory.now(), True
        self._state.save()
        self._log("pressed", "button")

    def pause_left_s(self, is_stow: bool) -> int:
        """0 if the panel may move. An ordinary move waits for `end_pause`. So does a stow after a
        reset, since the person who pressed the button may have plugged a cable in."""
        if not self._state.pressed:
            return 0
        if not is_stow or self._memory.paused_at is None:
            return _STOW_PAUSE_S
        left_s = self._memory.seconds_left(self._memory.paused_at, _STOW_PAUSE_S)
        if not left_s:
            self.end_pause()
        return left_s

    def end_pause(self, has_person_come: bool = False) -> None:
        """If someone has used the console or the page, the press was theirs, and is a `stop`."""
        if self._state.pressed:
            self._state.pressed = False
            if has_person_come:
                self.give("stop")
            self._state.save()
            scheduler.plan_job(self._memory, 0)
