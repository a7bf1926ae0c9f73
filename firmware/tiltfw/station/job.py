"""The job: look, decide, move, record, and plan the next one."""

from tiltfw.common.dates import DAY_S
from tiltfw.decide import timing
from tiltfw.decide.wake import LOOKING, ORDERED, soonest
from tiltfw.mount import retry
from tiltfw.station import scheduler, storm_warning
from tiltfw.station.status import Status

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from tiltfw.station.station import Station
    from tiltfw.storage.records import Record

    class Visitor(Protocol):
        """As much of loop.py's as a move needs."""

        def note_move(self, reason: str, target: float) -> None: ...
        def interrupts(self, is_storm: bool) -> bool: ...


_KNOWN_DATE_S = 60 * DAY_S  # how often the date is written down


class Job:
    """`cause` is DUE, ORDERED or LOOKING. The visitor is served meanwhile, and may stop a move."""

    def __init__(self, station: "Station", cause: str, visitor: "Visitor") -> None:
        self._station, self._cause, self._visitor = station, cause, visitor
        self._was_pressed = False

    def run(self) -> "Record":
        """Returns the report."""
        station, cause = self._station, self._cause
        storm_warning.expire(station)
        if station.button:
            station.button.wants_page()  # an earlier press is not meant for this job's move
        while True:
            self._status = status = Status(station)
            self._record_readings()
            move_goes_on_s = self._move_if_needed()
            if self._was_pressed:
                self._was_pressed = False
                station.orders.pause()
            elif status.is_stow or status.reason == "stop" or not station.storm.needs_a_look():
                break  # or else the wind may have risen during the move

        station.storm.note_job(status.is_stormy)
        station.check_storage()
        station.has_button_news()
        self._record_faults(status.faults())
        wait_s = soonest(
            timing.until_daily_move_s(status.settings, status.now, cause != LOOKING),
            timing.recheck_s(station.state.fault),
            timing.stow_check_s(status.reason),
            status.target_changes_s,
            station.storm.until_calm_s(),
            station.snow.until_calm_s(),
            move_goes_on_s,
        )
        # A mere look starts no move, so it must not put off the job that would.
        scheduler.plan_job(station.memory, wait_s, keep_earlier=cause == LOOKING)
        report = status.report(scheduler.until_job_s(station.memory))
        station.memory.save()
        return report

    def _move_if_needed(self) -> int | None:
        """Returns the seconds until the move may go on, or None if none is waiting."""
        station, status, mount = self._station, self._status, self._station.mount
        reason, target, is_new = status.reason, status.target, status.reason != station.state.reason
        if reason in ("storm", "warning"):
            station.state.reason = reason
            mount.forget_old_failures(is_new, status.now)
        if target is None or not status.may_move:
            return None
        if pause_s := station.orders.pause_left_s(status.is_stow):
            return pause_s
        if status.sensor_fault:
            return self._stow_without_a_reading(target)
        heading = mount.heading_to(target, status.is_windy, is_new)
        if heading is None:
            status.has_arrived = True
            return None
        is_ordered = self._cause == ORDERED
        if not is_ordered and (retry_s := self._until_retry_s()):
            return retry_s
        if self._cause == LOOKING and not is_new and reason != "storm":
            return mount.until_cool_s()

        start, station.state.reason = mount.tilt, reason  # the mount saves it before it starts
        self._visitor.note_move(reason, target)
        if status.is_stow:
            result = mount.stow(target, heading, status.is_windy, self._should_stop)
        else:
            result = mount.move(target, heading, self._should_stop)
        status.has_arrived = has_arrived = result.wait_s is None
        fault = mount.record.move_fault
        is_routine = reason == "schedule" and status.settings["mode"] == "hourly" and not is_new
        has_moved = abs(mount.tilt - start) > status.settings["deadband"]
        is_news = has_moved or (heading and has_arrived) or (result.fault and is_ordered)
        if is_news and (fault or not is_routine):
            status.log("moved" if has_arrived else "stopped" if result.fault else "paused", reason)
        if status.is_stow and fault in retry.SENSOR_FAULTS + ("tilt-jumped",):
            self._stow_by_time(target)
        return result.wait_s

    def _stow_without_a_reading(self, target: float) -> int | None:
        status = self._status
        if not (status.is_stow and status.sensor_fault in retry.SENSOR_FAULTS):
            return None
        if status.sensor_fault not in self._station.state.faults:  # it may be over in a moment
            return retry.QUICK_RETRY_S
        if retry_s := self._until_retry_s():
            return retry_s
        self._stow_by_time(target)
        return None

    def _stow_by_time(self, target: float) -> None:
        status, mount = self._status, self._station.mount
        if status.settings["timed_stow_s"] and mount.calibration:
            self._visitor.note_move(status.reason, target)
        if mount.stow_by_time(target, self._should_stop):
            status.log("timed-stow", status.reason)

    def _until_retry_s(self) -> int:
        station, status = self._station, self._status
        return station.mount.until_retry_s(status.is_stow, status.now, station.faults)

    def _should_stop(self) -> bool:
        station, status = self._station, self._status
        self._was_pressed = self._was_pressed or bool(
            station.button and station.button.is_pressed()
        )
        if self._was_pressed or self._visitor.interrupts(status.reason == "storm"):
            return True
        return not status.is_stow and station.storm.needs_a_look()

    def _record_readings(self) -> None:
        """Store what later looks are to be compared with. Most wakes have nothing new."""
        state, mount, status = self._station.state, self._station.mount, self._status
        now = None if status.has_clock_jumped else status.now
        if now and abs(now - (state.known_date or 0)) > _KNOWN_DATE_S:
            state.known_date = now
            state.save()
        if not status.sensor_fault:
            if mount.has_jumped:
                status.log("slipped", "from %d" % (sum(mount.record.bounds or ()) / 2))
            mount.note_position(status.is_windy)

    def _record_faults(self, faults: list[str]) -> None:
        state, status = self._station.state, self._status
        for name in faults + state.faults:
            if (name in faults) != (name in state.faults):
                status.log("fault" if name in faults else "cleared", name)
        state.fault, state.faults, state.reason = (
            faults[0] if faults else None,
            faults,
            status.reason,
        )
        state.save()
