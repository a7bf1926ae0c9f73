import pytest

from suntilt.link.doctor import examine
from suntilt.scoring.simulation import talking_to
from tests.support import GPS, new_board
from tiltsim.world.epoch import wall_clock_s
from tiltsim.world.faults import Injection


def faults(board, try_motor=True):
    if not board.world.rtc.has_stopped():
        board.world.rtc.set_time(wall_clock_s())
    with talking_to(board) as console:
        return " ".join(
            f"{f.part}: {f.detail}" for f in examine(console, try_motor) if f.ok is False
        )


@pytest.mark.parametrize(("actuator", "sensor"), [("servo", "mpu6050"), ("linear", "adxl345")])
def test_a_sound_board_has_no_fault(actuator, sensor):
    assert faults(new_board(actuator=actuator, sensor=sensor, led_pin=2, **GPS)) == ""


@pytest.mark.parametrize(
    ("wiring", "finding"),
    [
        ({"sda_pin": 22, "scl_pin": 21}, "swapped"),
        ({"sda_pin": 18, "scl_pin": 19}, "nothing answers"),
        ({"sensor": "adxl345"}, 'set sensor = "adxl345"'),
        ({"clock": "none"}, "no DS3231"),
        ({"servo_pin": 18}, "motor: the panel did not move"),
        ({"battery_pin": 36}, "no voltage on GPIO 35"),
        ({"gps_rx_pin": 39}, "GPS: silent"),
    ],
)
def test_a_wiring_mistake_is_named(wiring, finding):
    assert finding in faults(new_board(wiring, **GPS))


@pytest.mark.parametrize(
    ("trouble", "finding"),
    [
        ("bus-stuck", "stays low"),
        ("clock-lost", "set-clock"),
        ("snow", "snow contact: closed"),
        ("low-battery", "low"),
        ("sensor-frozen", "sensor"),
    ],
)
def test_a_trouble_is_named(trouble, finding):
    board = new_board()
    board.world.inject([Injection(trouble, 0)])
    assert finding in faults(board, try_motor=False)
    assert board.world.usage.motor_s == 0
