"""Real MicroPython, within the RAM of a plain ESP32."""

import json
import lzma
from dataclasses import replace
from pathlib import Path

import pytest

from bench import rig
from bench.footprint import EVERY_FEATURE, page_rows
from bench.network import fullest_report
from bench.page import visit_page
from suntilt.config.file import read_config
from suntilt.config.source import Source
from suntilt.link.network_doctor import examine_network
from suntilt.scoring.simulation import talking_to
from tests.network import WIFI, needs_mosquitto
from tests.support import kathmandu
from tiltsim.esp32 import model

RELEASED = Path(__file__).parent.parent / "released"
TLS = WIFI | {"mqtt_ca": "MIIB" * 30, "mqtt_url": "mqtts://broker.local"}


def broker_finding(console):
    return next(finding for finding in examine_network(console) if finding.part == "broker")


@pytest.mark.parametrize("chip", [model.WROOM, model.WROVER], ids=["plain", "psram"])
def test_the_released_firmware_starves_tls_without_psram(micropython, tmp_path, chip):
    image = tmp_path / "old.img"
    image.write_bytes(lzma.decompress((RELEASED / "0cb5cd4/board.img.xz").read_bytes()))
    wiring = Source.from_config(read_config(RELEASED / "0cb5cd4/suntilt.toml")).settings
    board = rig.headless(image, wiring | TLS, model=replace(chip, micropython=(1, 28)))
    with talking_to(board) as console:
        console.ask(f"set {json.dumps(WIFI)}")
        console.ask(f"set {json.dumps({key: TLS[key] for key in ('mqtt_ca', 'mqtt_url')})}")
        found = broker_finding(console)
    assert found.ok == (chip is model.WROVER)
    if not found.ok:
        ram = board.chip.ram
        assert "no broker answers" in found.detail
        assert (ram.heap_bytes, ram.least_free_bytes) == (112_000, 2600)
        assert ram.heap_bytes - ram.peak_used_bytes > 40_000


@pytest.mark.slow
def test_the_released_page_runs_out_of_memory_as_on_an_emulated_esp32(micropython, tmp_path):
    """There, 117 kB were live in a heap of 132, and ESP-IDF was left 0.9."""
    image = tmp_path / "old.img"
    image.write_bytes(lzma.decompress((RELEASED / "c1fe8c5/esp32.img.xz").read_bytes()))
    wiring = kathmandu(storm_pin=27, button_pin=39)
    board = rig.headless(image, wiring, model=replace(model.WROOM, micropython=(1, 28)))
    board.run_until(board.world.now_s + 1000)
    visit = visit_page(board)
    assert visit.connections > 20 and visit.resets and not visit.has_lasted
    assert visit.ram.least_free_bytes < 1500
    assert visit.ram.heap_bytes == pytest.approx(132_000, abs=1000)
    assert visit.ram.peak_used_bytes == pytest.approx(117_000, rel=0.05)
    with talking_to(board) as console:
        assert "MemoryError" in str(console.ask("log"))


@pytest.mark.slow
def test_with_every_feature_the_console_has_a_fifth_to_spare_and_tls_10_kb(micropython, tmp_path):
    settings = kathmandu(**EVERY_FEATURE, longitude=85.3)
    rig.flash_and_calibrate(tmp_path / "flash.img", settings)
    board = rig.headless(tmp_path / "flash.img", settings)
    with talking_to(board) as console:
        for command in ("status", "probe", "move 50", "set albedo 0.3", "auto"):
            console.ask(command, 900)
        assert board.chip.ram.peak_used_bytes < 0.8 * 190_000
        assert broker_finding(console).ok
    assert board.chip.ram.least_free_bytes >= 10_000


@pytest.mark.slow
@needs_mosquitto
def test_the_fullest_report_does_not_starve_real_tls(micropython):
    assert fullest_report().least_free_bytes >= 10_000


@pytest.mark.slow
@pytest.mark.parametrize("build", ["actuator", "full"])
def test_the_page_stays_open_and_slows_no_move(micropython, build):
    """The second is opened while a report over TLS is waiting."""
    assert [(what, result) for what, result, _, is_met in page_rows(build) if not is_met] == []
