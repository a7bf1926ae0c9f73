"""The parts that the settings describe, ready for use.

An optional part's code is loaded only if the part is fitted, and that of the mount and the orders
only when they are used.
"""

from array import array
from binascii import crc32

from tiltfw.common.chips import MOTOR_PINS
from tiltfw.common.faults import Fault
from tiltfw.common.unimport import Unimport
from tiltfw.drivers import battery, chip, gpio, led
from tiltfw.drivers.bus import Bus
from tiltfw.drivers.switch import Switch
from tiltfw.place.clock import Clock
from tiltfw.storage import log, records
from tiltfw.storage.state import State
from tiltfw.weather.weather_input import WeatherInput

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tiltfw.mount.mount import Mount
    from tiltfw.settings.schema import Settings
    from tiltfw.station.orders import Orders
    from tiltfw.station.service_button import ServiceButton
    from tiltfw.storage.rtc_memory import RtcMemory

_SETTINGS_FORMAT = 1
_STORAGE_FAULTS = "flash-", "log-"  # as their names begin
_BUTTON_FAULTS = "button-", "hotspot-"


def load_settings(memory: "RtcMemory") -> "Settings":
    """Raises Fault. Most wakes find the very bytes that last passed, and need no validator."""
    data = records.read_bytes(records.FOLDER + "/settings") if chip.was_asleep() else b""
    if data and crc32(data) == memory.valid_settings_crc:
        return records.decode(data, _SETTINGS_FORMAT)
    with Unimport():
        from tiltfw.storage import saved_settings

        if settings := saved_settings.load(memory):
            return settings
    raise Fault("no-settings")


def claim_pins(settings: "Settings") -> Bus:
    """Latch the motor's pins at rest, which needs none of the mount's code, and open the bus.
    Raises Fault if this chip cannot do what the settings ask."""
    if settings["chip"] != chip.NAME:
        raise Fault("settings-rejected")
    rests_high = settings["actuator"] == "linear" and settings["driver_active_low"]
    try:
        for name in MOTOR_PINS[settings["actuator"]]:
            gpio.hold(settings[name], int(rests_high))
        return Bus(settings["sda_pin"], settings["scl_pin"])
    except ValueError:
        raise Fault("settings-rejected")


class Station:
    """A stow needs only the mount. Every other part is reached through `try_optional`, so that
    its failure is a named fault and stops nothing."""

    def __init__(self, settings: "Settings", memory: "RtcMemory") -> None:
        self.settings, self.memory = settings, memory
        for name in ("ghi", "dhi", "horizon"):  # arrays take a tenth of the memory of lists
            settings[name] = settings[name] and array("f", settings[name])
        self.needs_tls = bool(settings["mqtt_ca"])
        self.bus = claim_pins(settings)
        self._mount: Mount | None = None
        self.state = state = State(memory)
        self.clock = Clock(self.bus if settings["clock"] == "ds3231" else None, memory)
        self.button: ServiceButton | None = None
        if settings["button_pin"] is not None:
            from tiltfw.station import service_button

            self.button = service_button.ServiceButton(settings, memory, state)
        self.storm, self.snow = self._storm_input(), self._snow_input()
        # These faults stand until their part is next tried.
        has_gps = settings["gps_power_pin"] is not None
        self.faults = _beginning(state.faults, _STORAGE_FAULTS + ("sleep-",) + ("gps-",) * has_gps)
        if memory.sleep_error is not None:  # after a reset, it is not known
            self.note_fault("sleep-", "sleep-failed" if memory.sleep_error else None)
        self._doubts_flash = not chip.was_asleep()  # so check_storage must try it
        if has_gps:
            self.try_optional("gps-failed", lambda: gpio.hold(settings["gps_power_pin"]))
        self.blink(0)
        self.has_button_news()

    @property
    def orders(self) -> "Orders":
        from tiltfw.station.orders import Orders

        return Orders(self.settings, self.state, self.memory, self.clock, self.log)

    @property
    def mount(self) -> "Mount":
        """It lasts until `rest`."""
        if self._mount is None:
            from tiltfw.mount.mount import Mount

            self._mount = Mount(self.settings, self.bus, self.state, self.memory, self.clock.now)
        return self._mount

    def stop_motor(self) -> None:
        if self._mount:
            self._mount.drive.stop()

    def rest(self) -> None:
        """Put the mount's parts to sleep, and let go of its memory."""
        mount, self._mount = self._mount, None
        if mount:
            mount.rest()

    def sway_deg(self) -> float:
        """How far the accelerometer's reading swings in the wind. 0 if it cannot be read."""
        with Unimport():
            try:
                self.mount.gauge.at_rest(may_sway=True)
                return self.mount.gauge.swing_deg
            except Fault:
                return 0
            finally:
                self.rest()

    def note_fault(self, beginning: "str | tuple[str, ...]", *faults: str | None) -> None:
        """Of the faults whose names begin so, these are now present, and no others."""
        self.faults = self.faults - _beginning(self.faults, beginning) | set(filter(None, faults))

    def try_optional(self, fault: str, work: "Callable[[], Any]") -> "Any":
        """The result of some work that the panel can do without, or else None and this fault."""
        try:
            return work()
        except Exception:
            self.faults.add(fault)
            return None

    def battery_volts(self) -> float | None:
        pin, divider = self.settings["battery_pin"], self.settings["battery_divider"]
        if pin is None:
            return None
        fault = "battery-unreadable"
        volts: float | None = self.try_optional(fault, lambda: battery.read_volts(pin, divider))
        self.note_fault(fault, fault if volts is None else None)
        return None if volts is None else volts + self.settings["battery_trim_v"]

    def is_battery_low(self) -> bool:
        volts = self.battery_volts()
        return volts is not None and volts < self.settings["battery_low_v"]

    def blink(self, count: int) -> None:
        if self.settings["led_pin"] is not None:
            self.try_optional("led-failed", lambda: led.blink(self.settings["led_pin"], count))

    def show_stopped(self) -> None:
        """A steady light, since a forgotten `stop` leaves the panel open to storms."""
        if self.settings["led_pin"] is not None and self.state.stopped:
            self.try_optional("led-failed", lambda: led.keep_lit(self.settings["led_pin"]))

    def log(
        self, event: str, detail: str, target: float | None = None, tilt: float | None = None
    ) -> None:
        if not log.add(self.clock.now(), event, detail, target, tilt):
            self._doubts_flash = True

    def set_clock(self, utc: str) -> None:
        """Raises Invalid."""
        self.state.known_date = self.clock.set_by_hand(utc)
        self.state.save()

    def check_storage(self) -> None:
        """Tries the flash after a reset, after a write has failed, and while it is at fault."""
        was_at_fault = _beginning(self.faults, _STORAGE_FAULTS)
        if self._doubts_flash or was_at_fault or not self.state.is_saved:
            fault = records.flash_fault() or (None if log.is_writable() else "log-failed")
            self._doubts_flash = False
            self.note_fault(_STORAGE_FAULTS, fault)

    def has_button_news(self) -> bool:
        """Looks at the button. Returns whether a fault has come or gone since the last job."""
        faults = self.button.faults() if self.button else []
        self.note_fault(_BUTTON_FAULTS, *faults)
        return set(faults) != _beginning(self.state.faults, _BUTTON_FAULTS)

    def _storm_input(self) -> WeatherInput:
        settings, memory, state = self.settings, self.memory, self.state
        if settings["storm_pin"] is None:
            return WeatherInput("storm", memory, state)
        calm_s, switch = int(settings["calm_minutes"] * 60), Switch(settings["storm_pin"], True)
        if settings["storm_input"] == "anemometer":
            from tiltfw.weather.anemometer import Anemometer

            return Anemometer(memory, state, calm_s, switch, settings, self)
        from tiltfw.weather.storm_contact import StormContact

        opens = settings["storm_input"] == "normally-closed"
        return StormContact(memory, state, calm_s, switch, opens)

    def _snow_input(self) -> WeatherInput:
        settings, button = self.settings, self.button
        if settings["snow_pin"] is None:
            return WeatherInput("snow", self.memory, self.state)
        from tiltfw.weather.contact import SnowContact

        # Snow can wait and a person cannot, so the button may have taken its wake source.
        switch = Switch(settings["snow_pin"], False, can_wake=button is None or button.is_first)
        calm_s = int(settings["calm_minutes"] * 60)
        return SnowContact(self.memory, self.state, calm_s, switch, self.clock.temperature_c)


def _beginning(names: "Any", beginnings: "str | tuple[str, ...]") -> "set[str]":
    beginnings = (beginnings,) if isinstance(beginnings, str) else beginnings
    return {name for name in names for beginning in beginnings if name.startswith(beginning)}
