"""How long a storm warning stows the panel. Times are seconds since 2000."""

from tiltfw.common.dates import DAY_S, HOUR_S, STORM_CHECK_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.station.station import Station

LONGEST_WARNING_S = 3 * DAY_S


def begin(station: "Station", until: int | None, longest_s: int) -> None:
    """Stow until then, or with None end the warning."""
    station.state.storm_until, station.state.warning_left_s = until, longest_s
    station.state.save()
    station.memory.warning_saved_at = station.memory.now()


def expire(station: "Station") -> None:
    """A warning ends at its time, or when three days have been counted off.

    The count runs on the chip's own clock, which no date moves. It is saved each hour, so that
    power cuts cannot start it afresh.
    """
    state, memory, until = station.state, station.memory, station.state.storm_until
    if not until:
        return
    now, saved_at = station.clock.now(), memory.warning_saved_at
    left_s = state.warning_left_s - (0 if saved_at is None else memory.now() - saved_at)
    # It is forgotten, or it would come back with a lost clock. The next check would be late.
    if (now is not None and now >= until) or left_s <= STORM_CHECK_S:
        state.storm_until = None
    else:
        if now is not None and until > now + LONGEST_WARNING_S:
            state.storm_until = now + left_s
        if not memory.is_recent(saved_at, HOUR_S):
            state.warning_left_s, memory.warning_saved_at = left_s, memory.now()
    state.save()
