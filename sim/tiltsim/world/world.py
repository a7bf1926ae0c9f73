"""Everything outside the ESP32: time, weather, the mount, the parts and their troubles."""

import math
import random
from collections.abc import Iterable
from typing import Any

from tiltfw.settings import pins as pin_names
from tiltfw.settings.parts import sensor_address
from tiltsim.world.energy import GPS_MA, Usage
from tiltsim.world.epoch import DAY_S
from tiltsim.world.faults import ONCE, Injection
from tiltsim.world.mount import Mount
from tiltsim.world.parts.accelerometers import Adxl345, Mpu6050, Stimulus
from tiltsim.world.parts.bus import Bus, Device, Eeprom
from tiltsim.world.parts.ds3231 import Ds3231
from tiltsim.world.parts.gps import Gps
from tiltsim.world.parts.motors import LinearActuator, Servo
from tiltsim.world.pins import Pins
from tiltsim.world.safety import Safety

_STEP_S = 0.01
_GUSTS_S, _LULL_S = 4 * 3600, 300  # a storm's contact opens for the end of each period
_SLIP_DEG, _SWAY_DEG, _VIBRATION_G = 8.0, 2.0, 0.012
_BENCH_C = 20.0


class World:
    """Built and wired as `wiring`, a complete set of settings, says. `seed` picks its flaws."""

    def __init__(self, wiring: dict[str, Any], now_s: float, seed: int = 0) -> None:
        self.wiring, self.now_s = wiring, now_s
        self.rng = rng = random.Random(seed)
        self.pins = Pins()
        self.mount = Mount(wiring["min_tilt"], wiring["max_tilt"], rng)
        first, second = (wiring[name] for name in pin_names.MOTOR_PINS[wiring["actuator"]])
        motor = Servo if wiring["actuator"] == "servo" else LinearActuator
        self.motor: Servo | LinearActuator = motor(first, second, self.mount, rng)
        chip = Mpu6050 if wiring["sensor"] == "mpu6050" else Adxl345
        self.sensor = chip(sensor_address(wiring), self._feel, rng)
        self.rtc = Ds3231(lambda: self.now_s, rng.uniform(-3.5, 3.5))
        clock: list[Device] = [self.rtc, Eeprom()] if wiring["clock"] == "ds3231" else []
        self.bus = Bus(wiring["sda_pin"], wiring["scl_pin"], [self.sensor, *clock])
        self.gps = Gps(wiring["latitude"], wiring["longitude"] or 0, rng)
        self.safety = Safety(wiring["min_tilt"], wiring["max_tilt"])
        self.usage = Usage()
        self.indoors = False  # on the bench: a steady temperature
        self.active: set[str] = set()
        self.history = [(now_s, self.mount.tilt)]  # the true tilt, each time it comes to rest
        self._sway_hz = rng.uniform(0.9, 1.6)
        self._injections: list[Injection] = []
        self._next_change_s = math.inf

    def inject(self, injections: Iterable[Injection]) -> None:
        self._injections += injections
        self._update_faults()

    def next_change_s(self) -> float:
        """When a fault or a contact next changes."""
        if "storm" not in self.active:
            return self._next_change_s
        period_end_s = (self.now_s // _GUSTS_S + 1) * _GUSTS_S
        lull_s = period_end_s - _LULL_S
        return min(self._next_change_s, lull_s if self.now_s < lull_s else period_end_s)

    def advance_to(self, until_s: float, awake: bool | None) -> None:
        """Pass time, up to the next change at most. `awake` is None without power."""
        seconds = until_s - self.now_s
        if awake is not None:
            if awake:
                self.usage.awake_s += seconds
            else:
                self.usage.asleep_s += seconds
            parts_ma = self.sensor.AWAKE_MA * self.sensor.is_awake() + GPS_MA * self.gps.powered
            self.usage.parts_ma_s += parts_ma * seconds
        # Past a minute, a motor that was left on has long since reached its end.
        motion_end_s = min(until_s, self.now_s + 60)
        while (self.motor.powered or self.mount.speed) and self.now_s < motion_end_s:
            self._move(min(self.now_s + _STEP_S, motion_end_s))
        self.now_s = until_s
        if until_s >= self._next_change_s:
            self._update_faults()

    def pins_changed(self) -> None:
        was_powered = self.motor.powered
        self.motor.read_pins(self.pins, self.now_s)
        if (
            isinstance(self.motor, LinearActuator)
            and self.motor.powered
            and not self.motor.direction
        ):
            self.safety.broke("both bridge inputs on", self.now_s)
        if was_powered and not self.motor.powered:
            self.history.append((self.now_s, self.mount.tilt))
        if self.wiring["gps_power_pin"] is not None:
            self.gps.set_power(self.pins.level(self.wiring["gps_power_pin"]) == 1, self.now_s)

    def input_level(self, pin: int) -> int:
        """What the wiring does to a pin. Contacts and the bus have pull-ups."""
        if pin == self.wiring["storm_pin"]:
            return int("storm" not in self.active or self.now_s % _GUSTS_S >= _GUSTS_S - _LULL_S)
        if pin == self.wiring["snow_pin"]:
            return int("snow" not in self.active)
        return int(not (pin == self.bus.sda and self.bus.sda_is_low))

    def pin_volts(self, pin: int) -> float:
        battery_v = self.wiring["battery_low_v"] + (-0.6 if "low-battery" in self.active else 0.9)
        wired = pin == self.wiring["battery_pin"]
        return float(battery_v / self.wiring["battery_divider"]) if wired else 0.0

    def temperature_c(self) -> float:
        """A rough climate, to make the sensor drift: colder and more seasonal toward the poles."""
        if self.indoors:
            return _BENCH_C
        latitude, days = self.wiring["latitude"], self.now_s / DAY_S
        summer = -math.cos(2 * math.pi * (days - 15) / 365.25)
        afternoon = math.cos(2 * math.pi * (days + (self.wiring["longitude"] or 0) / 360 - 0.6))
        return float(27 - 0.3 * abs(latitude) + 0.25 * latitude * summer + 5 * afternoon)

    def _feel(self) -> Stimulus:
        tilt = self.mount.tilt
        if "storm" in self.active or "wind" in self.active:
            tilt += _SWAY_DEG * math.sin(2 * math.pi * self._sway_hz * self.now_s)
        frozen, loose = "sensor-frozen" in self.active, "sensor-absurd" in self.active
        vibration_g = _VIBRATION_G * self.motor.powered
        return Stimulus(self.now_s, tilt, self.temperature_c(), vibration_g, frozen, loose)

    def _move(self, until_s: float) -> None:
        seconds, self.now_s = until_s - self.now_s, until_s
        mount, runaway = self.mount, "runaway" in self.active
        wanted, tilt, position = (
            self.motor.wanted_speed(runaway, until_s),
            mount.tilt,
            mount.position,
        )
        blocked = mount.step(seconds, wanted)
        if self.motor.powered:
            self.usage.motor_s += seconds
            self.safety.motor_ran(
                until_s, seconds, blocked and wanted != 0, mount.position != position
            )
            if self.motor.direction:
                self.safety.bridge_drove(until_s, self.motor.direction)
        elif not mount.speed:
            self.history.append((until_s, mount.tilt))
        self.safety.panel_driven(until_s, tilt, mount.tilt, runaway)

    def _update_faults(self) -> None:
        now_s = self.now_s
        for injection in [i for i in self._injections if i.name in ONCE and i.start_s <= now_s]:
            self._injections.remove(injection)
            self._happen(injection.name)
        active = {i.name for i in self._injections if i.start_s <= now_s < i.end_s}
        active |= self.active & {"power-cut"}  # pending until the chip has suffered it
        started, ended, self.active = active - self.active, self.active - active, active
        edges = [t for i in self._injections for t in (i.start_s, i.end_s) if t > now_s]
        self._next_change_s = min(edges, default=math.inf)
        self.mount.jammed, self.bus.shorted = "jam" in active, "bus-stuck" in active
        self.gps.sees_sky = "gps-no-fix" not in active
        if "reversed" in started | ended:
            self.motor.reverse("reversed" in started)
        if "sensor-dead" in started:
            self.bus.devices.remove(self.sensor)
            self.sensor.power_on()
        if "sensor-dead" in ended:
            self.bus.devices.append(self.sensor)
        if "clock-lost" in started:
            self.rtc.lose_time()
        if "clock-lost" in ended:
            self.rtc.set_right()

    def _happen(self, name: str) -> None:
        if name == "slip":
            toward_middle = 1 if self.mount.position < 0 else -1
            self.mount.place(self.mount.tilt + toward_middle * _SLIP_DEG)
            self.history.append((self.now_s, self.mount.tilt))
        elif name == "bus-glitch":
            self.bus.clocks_owed = self.rng.randint(1, 9)
        else:
            self.active.add(name)
