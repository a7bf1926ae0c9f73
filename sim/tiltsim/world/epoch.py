"""The simulator's time: seconds since 2000 in UTC, as on the ESP32."""

import datetime

EPOCH = datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC)
DAY_S = 86400


def to_datetime(seconds: float) -> datetime.datetime:
    return EPOCH + datetime.timedelta(seconds=seconds)


def midnight_s(date: datetime.date) -> int:
    return (date - EPOCH.date()).days * DAY_S


def wall_clock_s() -> float:
    return (datetime.datetime.now(datetime.UTC) - EPOCH).total_seconds()
