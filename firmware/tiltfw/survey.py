"""What the board sees and intends. Looking moves nothing and writes nothing to flash."""

from tiltfw import policy
from tiltfw.common import dates
from tiltfw.common.faults import Fault
from tiltfw.transient import Transient

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tiltfw.settings.schema import Settings
    from tiltfw.store import Record
    from tiltfw.unit import Unit

GPS_FAULTS = (None, "gps-no-fix", "gps-date")  # as RTC memory numbers them
_BATTERY_HYSTERESIS_V = 0.2


def _best_tilt(settings: "Settings", mode: str, day: int) -> float:
    with Transient():
        from tiltfw.sun import schedule

        return schedule.target(settings, mode, day)


class Survey:
    def __init__(self, unit: "Unit") -> None:
        self._unit = unit
        state = unit.state.values
        self.now = unit.now()
        self.settings, self.model = policy.relocate(unit.settings, state["fix"])
        self.shelter_s = {name: unit.shelter_s(name) for name in ("storm", "snow")}
        self.volts = unit.battery_volts()
        low_v = unit.settings["battery_low_v"]
        low_v += _BATTERY_HYSTERESIS_V if state["fault"] == "low-battery" else 0
        self._low_battery = self.volts is not None and self.volts < low_v
        storm, snow = self.shelter_s["storm"] > 0, self.shelter_s["snow"] > 0
        self.reason, target, self.may_move = policy.decide(
            self.settings, self.now, state["hold"], storm, snow, self._low_battery, _best_tilt
        )
        self.target = policy.clamp(target, *unit.limits())
        self.urgent = self.reason in policy.URGENT
        self.tilt: float | None = None
        self._sensor_fault: str | None = None
        try:
            self.tilt = unit.tilt(self.urgent)
        except Fault as fault:
            self._sensor_fault = fault.name

    @property
    def fault(self) -> str | None:
        """The gravest thing that is wrong."""
        return (
            self._sensor_fault
            or self._unit.state.values["move_fault"]
            or ("clock-lost" if self.now is None else None)
            or ("low-battery" if self._low_battery else None)
            or GPS_FAULTS[self._unit.memory.value("gps")]
        )

    def report(self) -> "Record":
        return {
            "time": dates.to_iso(self.now),
            "latitude": self.settings["latitude"],
            "mode": self.settings["mode"],
            "model": self.model,
            "reason": self.reason,
            "target": round(self.target, 2),
            "tilt": self.tilt and round(self.tilt, 2),
            "battery_v": self.volts and round(self.volts, 2),
            "fault": self.fault,
        }

    def log(self, event: str, detail: str) -> None:
        with Transient():
            from tiltfw import log

            log.add(
                self.now, event, detail, round(self.target, 2), self.tilt and round(self.tilt, 2)
            )
