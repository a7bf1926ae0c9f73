from pathlib import Path

import pytest

from suntilt.config.file import format_config, read_config
from suntilt.config.source import Source
from suntilt.reference import Climate
from tests.support import DHI, GHI


def through_a_file(source, folder):
    path = Path(folder, "suntilt.toml")
    path.write_text(format_config(source.as_config()), "utf-8")
    return Source.from_config(read_config(path))


def test_a_file_remembers_that_its_figures_lack_the_hills(tmp_path):
    stored = through_a_file(Source(Climate(27.7, GHI, DHI, includes_horizon=True), {}), tmp_path)
    assert list(stored.settings["ghi"]) == GHI
    shaded = stored.changed(horizon=[15])
    assert all(board > given for board, given in zip(shaded.settings["ghi"], GHI, strict=True))
    assert through_a_file(shaded, tmp_path).settings == shaded.settings


def test_a_small_panel_must_gain_more_to_move_an_actuator(tmp_path):
    small = Source(Climate(27.7), {"actuator": "linear", "panel_watts": 100})
    assert small.settings["move_cost"] == pytest.approx(4 * 0.2)
    assert small.changed(move_cost=0.1).settings["move_cost"] == 0.1
    assert through_a_file(small, tmp_path).changed(panel_watts=400).settings["move_cost"] == 0.2
