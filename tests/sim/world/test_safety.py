"""A short soak, and proof that each of its checks can fail."""

import datetime

import pytest

from bench.soak import soak
from suntilt.scoring.run import FaultSpan
from suntilt.scoring.simulation import simulate
from tests.support import kathmandu, mutated
from tiltsim.world.rig import Rig


@pytest.mark.parametrize("seed", range(1000, 1008))
@pytest.mark.slow
def test_random_faults_break_no_rule(seed):
    assert soak(seed, days=20).broken_rules == []


@pytest.mark.parametrize("seed", range(1000, 1003))
@pytest.mark.slow
def test_nor_on_a_board_that_wakes_all_day(seed):
    assert soak(seed, days=6, is_busy=True).broken_rules == []


@pytest.mark.parametrize(
    ("rule", "path", "old", "new"),
    [
        ("driven in sleep", "drivers/gpio.py", "value=level, hold=True", "value=level, hold=False"),
        (
            "driven in sleep",
            "controller.py",
            "station.show_stopped()",
            "__import__('machine').Pin(32, 3, value=1, hold=True)",
        ),
        ("stalled too long", "mount/limits.py", "STALL_MS = 2700", "STALL_MS = 3300"),
        ("both bridge inputs on", "drivers/bridge.py", "direction > 0 or", "direction or"),
        (
            "reversed without a pause",
            "drivers/bridge.py",
            "        if direction < 0:",
            "        for p in (32, 33): gpio.output(p, 1); time.sleep_ms(20); gpio.hold(p)\n"
            "        if direction < 0:",
        ),
        (
            "driven beyond its range",
            "station/status.py",
            "clamp(target, *mount.range)",
            "target - 60",
        ),
        ("not recovered", "mount/retry.py", "min(HOUR_S * doubling, longest_s)", "200 * HOUR_S"),
        ("did not stow", "decide/priority.py", "return stow_tilt(settings)", "return 30"),
    ],
)
def test_firmware_that_is_broken_on_purpose_is_caught(rule, path, old, new):
    days = 6 if rule in ("not recovered", "did not stow") else 2
    assert rule in rules_broken_in_a_jam(mutated(f"tiltfw/{path}", old, new), days=days)


def test_firmware_that_leaves_stow_in_a_storm_is_caught():
    forgetful = mutated(
        "tiltfw/weather/weather_input.py",
        "self._calm_s = name, memory, calm_s",
        "self._calm_s = name, memory, 5",
    )
    contact = "tiltfw/weather/storm_contact.py"
    forgetful[contact] = forgetful[contact].replace("is_deaf = True", "is_deaf = False")
    day = datetime.date(2027, 1, 1)
    storm = [FaultSpan("storm", day, day, hours=(11.5, 12.1))]
    assert "left stow in a storm" in simulate(kathmandu(), day, 1, 0, storm, forgetful).violations


def test_firmware_that_believes_a_fallen_sensor_is_caught():
    credulous = mutated("tiltfw/common/faults.py", "name in names]", "False]")
    assert "reported a false tilt" in rules_broken_in_a_jam(credulous, "sensor-fallen", 3)
    assert rules_broken_in_a_jam(None, "sensor-fallen", 3) == []


def test_a_stow_that_never_gives_up_is_caught():
    stubborn = mutated(
        "tiltfw/mount/actuator_stow.py", "return is_idle or", "return now_ms > 200_000  #"
    )
    day = datetime.date(2027, 1, 1)
    faults = [FaultSpan(name, day, day, hours=(9, 9.5)) for name in ("storm", "jam")]
    run = simulate(kathmandu(actuator="linear"), day, 1, 0, faults, stubborn)
    assert "stalled too long" in run.violations


def test_the_real_firmware_breaks_none_in_that_jam():
    assert rules_broken_in_a_jam(None) == []


def test_a_hang_is_caught_unless_main_cuts_the_motor():
    lax = mutated("main.py", "Pin(number, Pin.IN)", "pass")
    lax["tiltfw/controller.py"] = "import time; time.sleep(1)\n" + lax["tiltfw/controller.py"]
    assert rules_broken_in_a_jam(lax, "hang") == ["ran unattended"]
    assert rules_broken_in_a_jam(None, "hang") == []


def rules_broken_in_a_jam(sources, trouble="jam", days=6):
    first, last = datetime.date(2027, 2, 1), datetime.date(2027, 2, 5)
    faults = [FaultSpan(trouble, first, first), FaultSpan("storm", last, last, hours=(9, 10))]
    settings = kathmandu(actuator="linear", max_run_s=8, duty_percent=1)
    return simulate(settings, first - datetime.timedelta(1), days, 0, faults, sources).violations


def test_firmware_that_takes_a_wet_button_for_a_person_is_caught():
    credulous = mutated(
        "tiltfw/station/orders.py",
        "self._state.pressed = self._memory.now(), True",
        'self._state.stopped = 0, "board"',
    )
    day = datetime.date(2027, 1, 1)
    faults = [FaultSpan(name, day, day, hours=(9, 9.2)) for name in ("storm", "button-wet")]
    settings = kathmandu(actuator="linear", button_pin=39)
    assert "stopped by nobody" in simulate(settings, day, 1, 0, faults, credulous).violations
    assert simulate(settings, day, 1, 0, faults).violations == []


def test_firmware_that_takes_a_silent_anemometer_for_calm_is_caught():
    path = "tiltfw/weather/anemometer.py"
    trusting = mutated(path, "return not has_turned and", "return False and")
    trusting[path] = trusting[path].replace("has_stopped_dead or", "")
    day = datetime.date(2027, 1, 1)
    faults = [
        FaultSpan("storm", day, day, hours=(9, 9.5)),
        FaultSpan("wind-wire-cut", day, day, hours=(9.1, 10)),
    ]
    settings = kathmandu(storm_input="anemometer", storm_pin=27, wind_check_s=60, calm_minutes=5)
    run = simulate(settings, day, 1, 0, faults, trusting, Rig(sway_deg=0, twist_deg=0))
    assert "left stow in a storm" in run.violations
