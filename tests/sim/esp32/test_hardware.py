"""The stand-in `machine` against the ESP32 port's source and documentation."""

import pytest

from tests.support import kathmandu
from tiltsim.boards.cpython import CPythonBoard
from tiltsim.esp32.model import Model
from tiltsim.world.faults import Injection
from tiltsim.world.world import World

PRELUDE = (
    "import esp32, machine, time\nfrom machine import I2C, PWM, RTC, WDT, Pin, "
    "deepsleep, reset_cause\n"
)


def run(program, seconds=10):
    board = CPythonBoard(World(kathmandu(), 0))
    board.sources = {"main.py": PRELUDE + program}
    board.run_until(seconds)
    return board


def printed(program, seconds=10):
    return run(program, seconds).chip.output.decode()


@pytest.mark.parametrize(
    ("program", "error"),
    [
        ("Pin(34, Pin.OUT)", "ValueError"),
        ("Pin(24)", "ValueError"),
        ("PWM(Pin(25), freq=50, duty_ns=1500000)", "RuntimeError: PWM is inactive"),
        ("PWM(Pin(25), freq=50).duty_ns(1.5e6)", "TypeError"),
        ("PWM(Pin(25), freq=50).duty_ns(20000001)", "ValueError"),
        ("p = PWM(Pin(25), freq=50); p.deinit(); p.duty_ns(0)", "RuntimeError"),
        ("I2C(0).readfrom_mem(0x68, 0, 1)", "OSError: 19"),  # the default pins are 18 and 19
        ("RTC().memory(bytes(2049))", "ValueError"),
        ("deepsleep(2**31)", "OverflowError"),
        ("deepsleep(1e3)", "TypeError"),
        ("esp32.wake_on_ext0(Pin(18), False)", "ValueError"),
        ("import typing", "ImportError"),
        ("import json; json.dumps(1, indent=2)", "TypeError"),
        ("import os; os.replace", "AttributeError"),
    ],
)
def test_it_raises_where_the_esp32_raises(program, error):
    assert error in printed(program)


def test_deep_sleep_loses_ram_keeps_rtc_memory_and_skips_finally():
    program = """
print(reset_cause(), RTC().memory(), 'kept' in dir())
kept = RTC().memory(b'x')
try:
    deepsleep(6000)
finally:
    print('finally')
    RTC().memory(b'finally')
"""
    assert printed(program).split("\r\n") == ["1 b'' False", "4 b'x' False", ""]


def test_a_held_pin_ignores_writes_after_the_wake():
    program = """
pin = Pin(26, Pin.OUT, value=0, hold=True) if reset_cause() == 1 else Pin(26, Pin.OUT, value=1)
print(pin.value())
deepsleep(6000)
"""
    assert printed(program).split() == ["0", "0"]


def test_only_rtc_pins_are_held_unless_all_are_asked_for():
    program = "Pin(18, Pin.OUT, value=1, hold=True)\nesp32.gpio_deep_sleep_hold({})\ndeepsleep()"
    assert [run(program.format(on)).world.pins.level(18) for on in (False, True)] == [None, 1]


def test_the_watchdog_outlives_the_program():
    assert printed(
        "print(reset_cause())\nWDT(timeout=3000) if reset_cause() == 1 else deepsleep()"
    ).split() == ["1", ">>>", "3"]


def test_ticks_wrap():
    program = "a = time.ticks_ms(); time.sleep_ms(2**30); print(time.ticks_ms() - a); deepsleep()"
    assert abs(int(printed(program, 2**21))) <= 1


@pytest.mark.parametrize("ending", ["machine.reset()", "WDT(timeout=100); time.sleep(9)"])
def test_pins_and_pwm_outlive_a_restart_of_the_cpus(ending):
    start = "Pin(18, Pin.OUT, value=1); PWM(Pin(19), freq=50, duty_u16=4915)"
    pins = run(f"if reset_cause() == 1: {start}; {ending}", 5).world.pins
    assert (pins.level(18), round(pins.pulse_us(19))) == (1, 1500)


@pytest.mark.parametrize("errno", [116, 19])
def test_the_i2c_controller_blocks_for_a_second_on_a_stuck_bus(errno):
    board = CPythonBoard(World(kathmandu(), 0), Model(bus_timeout_errno=errno))
    board.world.bus.shorted = True
    program = """
i2c, began = I2C(0, sda=Pin(21), scl=Pin(22)), time.ticks_ms()
try:
    i2c.readfrom_mem(0x68, 0, 1)
except OSError as error:
    print(error, round((time.ticks_ms() - began) / 100))
print(machine.SoftI2C(Pin(22), Pin(21)).readfrom_mem(0x68, 0, 1))
"""
    board.sources = {"main.py": PRELUDE + program}
    board.run_until(5)
    assert board.chip.output.split()[:3] == [b"%d" % errno, b"10", rb"b'\x00'"]


@pytest.mark.parametrize(
    ("trouble", "after_motor_s", "strikes_s"),
    [("brownout", 0, 0.01), ("brownout", 0.7, 0.7), ("power-cut", 0, 0.15), ("power-cut", 2, 2)],
)
def test_the_supply_fails_on_time_however_long_the_program_waits(trouble, after_motor_s, strikes_s):
    board = CPythonBoard(World(kathmandu(actuator="linear"), 0))
    # It ends asleep: a day at the REPL with the motor on is slow to simulate.
    board.sources = {"main.py": PRELUDE + "Pin(32, Pin.OUT, value=1)\ntime.sleep(5)\ndeepsleep()"}
    board.world.inject([Injection(trouble, 0, after_motor_s=after_motor_s)])
    reset, motor_s = board.chip.reset, []

    def note(*args, **kwargs):
        motor_s.append(board.world.usage.motor_s)
        reset(*args, **kwargs)

    board.chip.reset = note
    board.run_until(8)
    assert motor_s[0] == pytest.approx(strikes_s, abs=0.02)
