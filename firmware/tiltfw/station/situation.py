"""What the board sees and intends. Looking moves nothing, and changes nothing that is stored."""

from tiltfw.common import dates
from tiltfw.common.checks import clamp
from tiltfw.common.faults import Fault, blinks
from tiltfw.decide import position, priority

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.station.station import Station
    from tiltfw.storage.records import Record

_BATTERY_HYSTERESIS_V = 0.2


def _rounded(value: float | None) -> float | None:
    return value and round(value, 2)


class Situation:
    def __init__(self, station: "Station") -> None:
        self._station, state = station, station.state.values
        self.now = station.clock.now()
        self.settings, self.model = position.relocate(station.settings, state["fix"])
        self.storm_s, self.snow_s = station.storm.look(), station.snow.look()
        self.volts = station.battery_volts()
        low_v = self.settings["battery_low_v"]
        low_v += _BATTERY_HYSTERESIS_V * ("low-battery" in state["faults"])
        self._low_battery = self.volts is not None and self.volts < low_v
        station.check_storage()

        self.reason = priority.choose_reason(state, self.now, self.storm_s > 0, self.snow_s > 0)
        self.urgent = self.reason in priority.URGENT
        self.may_move = priority.may_move(self.reason, self._low_battery)
        target, self.holds_s = priority.choose_target(self.settings, state, self.now, self.reason)

        self.tilt: float | None = None
        self._sensor_fault: str | None = None
        try:
            self.tilt = station.tilt(self.urgent or target is None)
        except Fault as fault:
            self._sensor_fault = fault.name
        self.target = self.tilt if target is None else clamp(target, *station.limits())

    @property
    def faults(self) -> list[str]:
        """All that is wrong, the gravest first."""
        station = self._station
        present = station.faults | {
            self._sensor_fault,
            station.state.values["move_fault"],
            station.storm.fault,
            "clock-lost" if self.now is None else None,
            "low-battery" if self._low_battery else None,
        }
        return [name for name, _ in blinks() if name in present]

    def report(self) -> "Record":
        faults = self.faults
        return {
            "time": dates.to_iso(self.now),
            "latitude": self.settings["latitude"],
            "mode": self.settings["mode"],
            "model": self.model,
            "reason": self.reason,
            "stopped": self._station.state.values["stopped"],
            "target": _rounded(self.target),
            "tilt": _rounded(self.tilt),
            "battery_v": _rounded(self.volts),
            "wind_m_s": self._station.storm.wind_m_s,
            "fault": faults[0] if faults else None,
            "faults": faults,
        }

    def log(self, event: str, detail: str) -> None:
        self._station.log(event, detail, _rounded(self.target), _rounded(self.tilt))
