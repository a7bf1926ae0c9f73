"""What the console's commands work on."""

import time

from tiltfw.station import station as stations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tiltfw.drivers.terminal import Terminal
    from tiltfw.station.station import Station
    from tiltfw.storage.records import Record
    from tiltfw.storage.timers import Timers


class Desk:
    """`tend` is one round of the controller's job. A command may replace the station."""

    def __init__(
        self,
        station: "Station | None",
        timers: "Timers",
        terminal: "Terminal",
        tend: "Callable[[Station, int], Record]",
    ) -> None:
        self.station, self.timers, self.terminal, self.tend = station, timers, terminal, tend
        self.opened_ms = time.ticks_ms()
        self.has_changed = False  # anything that a target or the tilt depends on

    def require_station(self) -> "Station":
        """Raises the Fault that is the reason for there being none."""
        if self.station is None:
            self.station = stations.load(self.timers)
        return self.station
