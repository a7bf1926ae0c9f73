"""A short soak, and proof that each of its checks can fail."""

import datetime

import pytest

from bench.soak import broken_rules, soak
from suntilt.scoring.simulation import FaultSpan, simulate
from tests.support import kathmandu, mutated


@pytest.mark.parametrize("seed", range(1000, 1008))
def test_random_faults_break_no_rule(seed):
    assert soak(seed, days=60).broken_rules == []


@pytest.mark.parametrize(
    ("rule", "path", "old", "new"),
    [
        ("driven in sleep", "drivers/gpio.py", "value=0, hold=True", "value=0, hold=False"),
        (
            "driven in sleep",
            "controller.py",
            "            unit.rest()",
            "            unit.rest(); __import__('machine').Pin(32, 3, value=1, hold=True)",
        ),
        (
            "stalled too long",
            "motion.py",
            'raise Fault("hunting" if turns > _MAX_TURNS else "jam")',
            "size = 1",
        ),
        (
            "both bridge inputs on",
            "drivers/bridge.py",
            "output(pin).value(amount != 0)",
            "[output(p).value(1) for p in self._pins]",
        ),
        (
            "reversed without a pause",
            "drivers/bridge.py",
            "output(pin).value(amount != 0)",
            "for p in self._pins: output(p).value(1); time.sleep_ms(20); hold_low(p)",
        ),
        (
            "driven beyond its range",
            "survey.py",
            "policy.clamp(target, *unit.limits())",
            "target - 60",
        ),
        ("not recovered", "policy.py", "(HOUR_S, 8 * HOUR_S)", "(999 * HOUR_S, 999 * HOUR_S)"),
    ],
)
def test_firmware_that_is_broken_on_purpose_is_caught(rule, path, old, new):
    assert rule in rules_broken_in_a_jam(mutated(f"tiltfw/{path}", old, new))


def test_the_real_firmware_breaks_none_in_that_jam():
    assert rules_broken_in_a_jam(None) == []


def rules_broken_in_a_jam(sources):
    day = datetime.date(2027, 2, 1)
    jam, settings = (
        [FaultSpan("jam", day, day)],
        kathmandu(actuator="linear", max_run_s=8, duty_percent=1),
    )
    return broken_rules(simulate(settings, day - datetime.timedelta(1), 5, 0, jam, sources), jam)
