"""Nothing inessential keeps the panel from stowing, and each failure has a name."""

import pytest

from suntilt.link.console import Refused
from suntilt.link.doctor import examine
from tests.support import GPS, JANUARY, Roof, mutated


def spoil_the_log(roof):
    del roof.files["/data/log"]
    roof.board.files.folders.add("/data/log")


def spoil_the_clock(roof):
    read = "raw = bus.read("
    roof.board.sources = mutated("tiltfw/drivers/ds3231.py", read, "1 / 0; " + read)


@pytest.mark.parametrize(
    ("trouble", "fault"),
    [
        ("adc-broken", "battery-unreadable"),
        ("led-broken", "led-failed"),
        ("gps-broken", "gps-failed"),
        ("flash-full", "flash-full"),
        ("flash-worn", "flash-failed"),
        (spoil_the_log, "log-failed"),
        (spoil_the_clock, "clock-lost"),
    ],
)
def test_it_stows_and_says_what_failed(trouble, fault):
    roof = Roof(actuator="linear", clock="ds3231", led_pin=2, **GPS)
    roof.world.gps.sees_sky = True
    roof.suffer(trouble) if isinstance(trouble, str) else trouble(roof)
    if fault == "clock-lost":
        roof.suffer("gps-no-fix")
    roof.board.chip.cut_power()
    roof.run(hours=2)
    roof.suffer("storm", after_s=5)
    roof.run(hours=0.03)
    assert roof.tilt == pytest.approx(0, abs=1.5)
    assert fault in roof.report["faults"]
    with roof.console() as console:
        assert fault in console.ask("status")["faults"]
        assert any(f.ok is False and fault in f.detail for f in examine(console, False))


@pytest.mark.parametrize("trouble", ["adc-broken", "flash-full", "flash-worn", "led-broken"])
def test_the_fault_clears_with_its_cause(trouble):
    roof = Roof("2027-01-31", led_pin=2)
    roof.suffer(trouble, hours=40)
    roof.run(hours=39)
    assert roof.report["fault"] is not None
    roof.run(hours=6)
    assert roof.report["faults"] == []


def test_a_console_that_cannot_load_does_not_keep_it_from_stowing():
    roof = Roof()
    roof.board.sources = mutated("tiltfw/console/session.py", "import json", "raise MemoryError")
    roof.suffer("storm")
    roof.board.chip.cut_power(1)
    roof.run(hours=0.02)
    assert roof.tilt == pytest.approx(0, abs=1.5)


def test_a_stop_is_stored_even_on_a_full_flash():
    roof = Roof()
    roof.suffer("flash-full")
    with roof.console() as console:
        assert console.ask("stop")["stored"]
    roof.suffer("storm")
    roof.board.chip.cut_power()
    roof.run(hours=3)
    assert roof.tilt == pytest.approx(JANUARY, abs=1.5)


def test_a_flash_that_takes_no_write_is_owned_up_to():
    roof = Roof()
    roof.suffer("flash-worn")
    with roof.console() as console:
        assert not console.ask("stop")["stored"]
        with pytest.raises(Refused, match="flash-failed"):
            console.ask("set mode daily")
        assert console.ask("get")["mode"] == "monthly"


def test_brownouts_back_off_though_they_cannot_be_written_down():
    roof = Roof("2027-01-31", actuator="linear")
    roof.suffer("flash-worn")
    roof.suffer("brownout")
    roof.run(days=1, hours=6)
    assert roof.board.chip.boots < 20
    roof.suffer("storm")
    boots = roof.board.chip.boots
    roof.run(hours=0.25)
    assert roof.board.chip.boots - boots < 2 * 15  # a try and a sleep, each minute


def test_also_when_the_worn_flash_is_known_only_as_full():
    roof = Roof("2027-01-31", actuator="linear")
    roof.suffer("flash-full")
    roof.board.chip.cut_power()  # so that it finds out
    roof.run(hours=1)
    roof.suffer("flash-worn")
    roof.suffer("brownout")
    roof.suffer("jam")  # or the second after each reset would bring it to its target
    for hours in range(1, 29):  # hour by hour, since a reset loop is slow to simulate
        boots = roof.board.chip.boots
        roof.run(hours=1)
        assert roof.board.chip.boots - boots <= 4, hours  # at most two tries, each with a sleep
    boots = roof.board.chip.boots
    roof.run(hours=4)
    assert 0 < roof.board.chip.boots - boots <= 2 * 5  # a try and a sleep, each hour
    roof.suffer("storm")
    boots = roof.board.chip.boots
    roof.run(hours=0.25)
    assert roof.board.chip.boots - boots < 2 * 15
