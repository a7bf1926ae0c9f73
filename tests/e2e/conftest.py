import shutil

import pytest

from bench import rig
from tests.support import kathmandu

_IMAGES = {}


@pytest.fixture
def image(micropython, tmp_path, tmp_path_factory):
    """A flash image of a board that is flashed and calibrated, to do with as the test likes."""
    if not _IMAGES:
        _IMAGES["ready"] = tmp_path_factory.mktemp("images") / "ready.img"
        rig.flash_and_calibrate(_IMAGES["ready"], kathmandu())
    return shutil.copy(_IMAGES["ready"], tmp_path / "flash.img")
