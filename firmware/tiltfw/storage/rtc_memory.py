"""All that the board remembers between wakes, apart from its records on flash.

RTC memory outlasts deep sleep and a watchdog's reset, and wears nothing. A power cut clears it,
and so does the reset with which the desktop tool wakes the board. Then each field is as below.

Only the module that is named above a field changes it. A field that ends in `_at` is a moment by
`RtcMemory.now`, or None if it has not happened.
"""

import time
from binascii import crc32

from tiltfw.drivers import chip
from tiltfw.storage import records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tiltfw.storage.records import Record


class InputMemory:
    """What weather/ remembers of the storm input, or of the snow input."""

    def __init__(self) -> None:
        self.last_alarm_at: int | None = None  # the calm period counts from here
        self.unbroken_alarm_at: int | None = None  # every look has found a contact in alarm since
        self.was_sheltering = False  # when the last job looked


class RtcMemory:
    """Changes are kept only by `save`. The controller calls it before each sleep, and an owner
    calls it before anything that may end in a reset."""

    def __init__(self) -> None:
        self.clock_moved_s = 0  # by which the chip's clock was set forward to the date, for TLS
        # controller.py and station/loop.py
        self.watchdog_resets = 0  # since a job was last finished
        self.has_logged_failure = False  # a crash or a hang, since then
        self.sleep_error: str | None = None  # on the way to the last sleep; "" if there was none
        # station/scheduler.py
        self.job_due_at: int | None = None
        self.requested_cause: str | None = None  # of a job that the network or the page wants
        # station/plan.py
        self.plan: Record | None = None
        # station/orders.py
        self.paused_at: int | None = None  # by the service button
        # station/storm_warning.py
        self.warning_saved_at: int | None = None  # what is left of a storm warning went to flash
        # station/service_button.py
        self.wants_page = False  # a press is still to be answered
        self.pressed_at: int | None = None
        self.unanswered_presses = 0  # in a row, after which nobody has used the page
        self.button_down_at: int | None = None  # every look has found the button down since
        self.has_hotspot_failed = False  # when it was last opened
        # storage/
        self.valid_settings_crc: int | None = None  # of the stored bytes that last passed the check
        self.unsaved_state: Record | None = None  # while the flash takes no write
        # mount/mount.py
        self.tilt_range = 0.0, 0.0  # these two let the network and the page do without the mount
        self.is_calibrated = False
        self.has_tried_motor = False
        self.retry_from_at: int | None = None  # the wait after a failure counts from here
        self.motor_stopped_at: int | None = None
        self.heat_ms = 0  # running time that rest had not made up for, when the motor stopped
        self.ms_without_progress = 0  # of a paused move; the sign is its direction
        self.wrong_way_deg = 0.0  # that a run of fruitless tries has driven the panel
        self.has_stowed_by_time = False  # in this storm
        # weather/storm_contact.py
        self.is_deaf = False  # the board sleeps without listening to a storm contact
        self.pulses_checked_at: int | None = None
        self.pulsing_checks = 0  # in a row, at which the contact pulsed like an anemometer
        # weather/anemometer.py
        self.wind_m_s = 0.0  # by the last count
        self.counted_at: int | None = None
        self.pulsed_at: int | None = None
        self.pulsing_s = 0  # seconds with a pulse in them, with no long silence between
        self.turned_at: int | None = None  # when those were enough to show that the cups turn
        self.fresh_at: int | None = None  # the wind was strong enough to count without a break
        self.sway_checked_at: int | None = None
        self.is_battery_low = False
        # place/clock.py and station/locating.py
        self.told_utc = 0  # by a GPS or the network, in seconds since 2000
        self.told_at: int | None = None
        self.gps_tried_at: int | None = None
        # station/reporting.py
        self.report: Record | None = None  # that the next wake is to publish
        self.needs_tls = False  # the queued report does
        self.report_tried_at: int | None = None
        self.report_failures = 0  # in a row
        self.last_news: str | None = None  # the reason and the fault that were last published
        # network/
        self.ntp_asked_at: int | None = None
        self.has_set_ds3231 = False  # by that question, so that once a day is enough
        self.ntp_refused_at: int | None = None  # by a server that asks to be left alone
        self.ntp_back_off_s = 0  # for how long
        self.doubted_at: int | None = None  # the network and the clock have disagreed since
        self.network_ahead_s = 0  # by how much
        self.scanned_at: int | None = None
        self.bssid: str | None = None  # of the strongest access point
        self.announced_at: int | None = None  # to Home Assistant
        self.inbox_empty_at: int | None = None  # no command was waiting at the broker
        self.has_offer = False  # of an update, at the last report
        # update/
        self.update: Record = {}  # its next step, what the broker was shown, how a trial stands
        # station/usage.py
        self.stowed_at: int | None = None  # the time stowed since then is not on flash yet
        # console/selftest.py
        self.selftest: Record = {}

        self.storm, self.snow = InputMemory(), InputMemory()
        try:
            values = records.decode(chip.read_memory(), self._version())["values"]
        except ValueError:
            return
        for (owner, name), value in zip(self._fields(), values):
            setattr(owner, name, value)

    def save(self) -> None:
        values = [getattr(owner, name) for owner, name in self._fields()]
        chip.write_memory(records.encode({"values": values}, self._version()))

    def now(self) -> int:
        """Seconds by the chip's own clock, which is good to about 5%. No new date moves it."""
        return int(time.time()) - self.clock_moved_s

    def seconds_left(self, since_at: int | None, span_s: float) -> int:
        """What remains of a span that began then: 0 if it is over, or never began."""
        return 0 if since_at is None else max(since_at + int(span_s) - self.now(), 0)

    def is_recent(self, at: int | None, span_s: float) -> bool:
        return self.seconds_left(at, span_s) > 0

    def _fields(self) -> "Iterator[tuple[object, str]]":
        for owner in (self, self.storm, self.snow):
            for name in sorted(owner.__dict__):
                if name not in ("storm", "snow"):
                    yield owner, name

    def _version(self) -> int:
        """Only the values are stored, to fit in 2 kB. Their names make the format's version, so
        whatever another release has left there is ignored."""
        version = 0
        for _, name in self._fields():
            version = crc32(name.encode(), version)
        return version
