"""Every call that a program can make to the chip. It raises where the ESP32 raises."""

import math
from typing import Any

from tiltsim.esp32.chip import HARD, Chip, Reset
from tiltsim.world.parts.bus import NO_ACKNOWLEDGE, TIMED_OUT

_ADC1 = range(32, 40)
_UART_BUFFER_BYTES = 256
_RTC_MEMORY_BYTES = 2048
_I2C_TIMEOUT_S = 0.05


class Hardware:
    """The far end of the stand-ins' `call`. Values are plain, so that they can cross a pipe."""

    def __init__(self, chip: Chip) -> None:
        self._chip, self._world, self._pins = chip, chip.world, chip.world.pins
        self._i2c: tuple[int, int, int] | None = None
        self._uart_listens = False

    def call(self, name: str, *arguments: Any) -> Any:
        # On CPython a reset unwinds through `finally` blocks, which a real one never runs.
        if not self._chip.running:
            raise Reset
        result = getattr(self, name)(*arguments)
        if not self._chip.running:
            raise Reset
        return result

    def pin_init(self, pin: int, mode: int | None, value: int | None, hold: bool | None) -> None:
        self._pins.init(pin, mode, value, hold)
        if mode is not None and self._i2c and pin in self._i2c[:2]:
            self._i2c = None  # the pad is a GPIO again
        self._world.pins_changed()

    def pin_value(self, pin: int, level: int | None) -> int | None:
        if level is None:
            return 0 if self._pins.level(pin) == 0 else self._world.input_level(pin)
        bus = self._world.bus
        if pin == bus.scl and level and self._pins.level(pin) == 0:
            bus.clocks_owed = max(bus.clocks_owed - 1, 0)
        self._pins.write(pin, level)
        self._world.pins_changed()
        return None

    def pwm_init(self, pin: int, freq: int, duty_u16: int, duty_ns: int | None) -> None:
        self._pins.pwm_init(pin, freq, duty_u16, duty_ns)
        self._world.pins_changed()

    def pwm_duty_ns(self, pin: int, duty_ns: int) -> None:
        self._pins.pwm_duty_ns(pin, duty_ns)
        self._world.pins_changed()

    def pwm_deinit(self, pin: int) -> None:
        self._pins.pwm_deinit(pin)
        self._world.pins_changed()

    def hold_in_sleep(self, enable: bool) -> None:
        self._pins.hold_in_sleep = enable

    def i2c_init(self, sda: int, scl: int, freq: int) -> None:
        self._i2c = sda, scl, freq

    def i2c_scan(self) -> list[int]:
        return self._world.bus.addresses() if self._i2c_is_wired() else []

    def i2c_read(self, address: int, register: int, count: int) -> list[int]:
        self._i2c_transfer(count + 3)
        if self._world.motor.powered and "crash" in self._world.active:
            raise MemoryError("memory allocation failed")
        if self._world.motor.powered and "hang" in self._world.active:
            self._chip.spend(math.inf)
        return list(self._world.bus.read(address, register, count))

    def i2c_write(self, address: int, register: int, data: list[int]) -> None:
        self._i2c_transfer(len(data) + 2)
        self._world.bus.write(address, register, bytes(data))

    def _i2c_is_wired(self) -> bool:
        return self._i2c is not None and self._i2c[:2] == (self._world.bus.sda, self._world.bus.scl)

    def _i2c_transfer(self, count: int) -> None:
        if self._i2c is None or not self._i2c_is_wired():
            raise OSError(NO_ACKNOWLEDGE)
        if self._world.bus.sda_is_low:
            self._chip.spend(_I2C_TIMEOUT_S)
            raise OSError(TIMED_OUT)
        self._chip.spend(count * 9 / self._i2c[2])

    def adc_read_uv(self, pin: int, attenuation: int) -> int:
        if pin not in _ADC1:
            raise ValueError("invalid pin")
        volts = self._world.pin_volts(pin) + self._world.rng.gauss(0, 0.004)
        return round(min(max(volts, 0.142), 3.1 if attenuation == 3 else 1.0) * 1000) * 1000

    def uart_init(self, baud: int, rx: int, tx: int) -> None:
        if {rx, tx} & set(range(6, 12)):
            self._chip.reset(HARD)  # those are the flash chip's pins
        if tx >= 34:
            raise ValueError("invalid pin")
        self._world.gps.transmit(self._world.now_s)
        self._uart_listens = baud == 9600 and rx == self._world.wiring["gps_rx_pin"]

    def uart_read(self) -> list[int]:
        sent = self._world.gps.transmit(self._world.now_s)
        return list(sent[:_UART_BUFFER_BYTES]) if self._uart_listens else []

    def uart_deinit(self) -> None:
        self._uart_listens = False

    def watchdog_start(self, timeout_ms: int) -> None:
        if timeout_ms <= 0:
            raise ValueError("WDT timeout too short")
        self._chip.watchdog_s = timeout_ms / 1000
        self.watchdog_feed()

    def watchdog_feed(self) -> None:
        self._chip.bites_at_s = self._world.now_s + self._chip.watchdog_s

    def memory_read(self) -> list[int]:
        return list(self._chip.memory)

    def memory_write(self, data: list[int]) -> None:
        if len(data) > _RTC_MEMORY_BYTES:
            raise ValueError("buffer too long")
        self._chip.memory = bytes(data)

    def reset_cause(self) -> int:
        return self._chip.cause

    def wake_reason(self) -> int:
        return self._chip.wake_reason

    def wake_on(self, source: int, pins: list[int], level: bool) -> None:
        self._chip.wake_on(source, pins, level)

    def deep_sleep(self, ms: int | None) -> None:
        self._chip.deep_sleep(ms)

    def hard_reset(self) -> None:
        self._chip.reset(HARD)

    def sleep_us(self, us: int) -> None:
        if type(us) is not int:
            raise TypeError("can't convert float to int")
        self._chip.spend(max(us, 0) / 1e6)

    def uptime_ms(self) -> int:
        return int(self._chip.uptime_s * 1000)

    def clock_s(self) -> int:
        return int(self._chip.clock_s)

    def poll(self, timeout_ms: int) -> bool:
        chip = self._chip
        end_s = self._world.now_s + (math.inf if timeout_ms < 0 else timeout_ms / 1000)
        chip.spend(1e-4)
        while not chip.input and self._world.now_s < end_s:
            chip.spend(min(end_s - self._world.now_s, 0.1))
        return bool(chip.input)
