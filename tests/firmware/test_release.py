import json
import re

from suntilt.link.release import compile_module
from tiltsim.boards.firmware import firmware_sources
from tools import mip_package


def test_every_file_compiles_with_mpy_cross():
    assert all(compile_module(*item).startswith(b"M") for item in firmware_sources().items())


def test_only_drivers_touch_the_hardware():
    touching = [
        path
        for path, text in firmware_sources().items()
        if re.search(r"(?m)^\s*(import|from) (machine|esp32|network|socket|tls)\b", text)
    ]
    assert [path for path in touching if "/drivers/" not in path] == ["main.py"]


def test_package_json_lists_every_module():
    assert json.loads(mip_package.PATH.read_text()) == mip_package.package(), "run `make generated`"
