"""When to use the network. It is light: the radio's code is loaded only when a visit is due."""

import json
from binascii import crc32

from tiltfw.common.dates import DAY_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.station.station import Station
    from tiltfw.storage.store import Record

LOW_BATTERY_FACTOR = 4
_MOST_DOUBLINGS = 3
_LOGGED_AT = 3  # failures in a row; fewer are ordinary on a roof, and would flood the log
_HOUR_S = 3600


def attend(station: "Station", status: "Record", give_way: "Callable[[], bool]") -> bool:
    """Visit, if that is due. Returns whether an order or a date came, so that the job must run."""
    timers = station.timers
    failures, news = timers.value("visit"), _digest(status)
    has_news = station.settings["mqtt_url"] and not failures and news != timers.value("news")
    if not (has_news or sleep_s(station, status) <= 5) or give_way():
        return False
    # A visit counts as failed until it is over, so that one which ends in a reset backs off too.
    first = timers.age_s("visit") is None
    timers.mark("visit", failures + 1)
    if first and station.state.values.get("radio_on"):
        # A brownout clears the timers, so only flash can tell that the radio caused one.
        station.state.change(radio_on=False)
        return False
    if first:
        station.state.change(radio_on=True)
    from tiltfw.network.trip import Trip

    trip = Trip(station, give_way)
    try:
        failed = trip.run(status, time_due_s(station) <= 5, interval_s(station, status, 0))
    finally:
        if first:
            station.state.change(radio_on=False)
    if trip.gave_way:
        timers.mark("visit", failures)
    elif not failed:
        timers.mark("visit", 0)
    # After an order or an interruption, whatever the next status says is news.
    timers.mark("news", 0 if trip.changed or trip.gave_way else news)
    if not trip.gave_way and (failures + 1 == _LOGGED_AT if failed else failures >= _LOGGED_AT):
        from tiltfw.storage import log

        log.add(station.clock.now(), "offline" if failed else "online", failed or "")
    return trip.changed


def sleep_s(station: "Station", status: "Record") -> int:
    """Until the next visit is due."""
    timers = station.timers
    age_s, failures = timers.age_s("visit"), timers.value("visit")
    wait_s = 0 if age_s is None else interval_s(station, status, failures) - age_s
    return max(wait_s, 0 if station.settings["mqtt_url"] else time_due_s(station))


def interval_s(station: "Station", status: "Record", failures: int) -> int:
    settings, volts = station.settings, status["battery_v"]
    factor = 1 << min(max(failures - 1, 0), _MOST_DOUBLINGS)
    if volts is not None and volts < settings["battery_low_v"]:
        factor *= LOW_BATTERY_FACTOR
    return min(int(settings["report_minutes"] * 60) * factor, DAY_S)


def time_due_s(station: "Station") -> int:
    """A DS3231 is checked daily. The chip's own clock, or one in doubt, is checked hourly."""
    timers, clock = station.timers, station.clock
    if station.settings["ntp_server"] in (None, "none"):
        return DAY_S
    age_s = timers.age_s("time asked")
    if age_s is None or clock.now() is None:
        return 0
    settled = timers.value("time asked") and clock.trusted() is not None
    return (DAY_S if settled else _HOUR_S) - age_s


def _digest(status: "Record") -> int:
    """Of what is worth a report before its time. It is never 0."""
    return crc32(json.dumps([status["reason"], status["fault"]]).encode()) >> 3 | 1
