import json
import platform
import sys
from dataclasses import dataclass

import pytest
from hypothesis import settings

from suntilt.cli.app import run
from tiltsim.boards.interpreter import micropython_command

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def refusal(self):
        """The one line of an expected failure."""
        assert self.status != 0, self.out
        assert self.err.count("\n") == 1, self.err
        return self.err


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run `suntilt ARGS` in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*args):
        capsys.readouterr()
        status = run([str(arg) for arg in args])
        return Result(status, *capsys.readouterr())

    return call


@pytest.fixture
def micropython():
    """On Linux x86-64 the package has a wheel, so there its absence is a failure."""
    if micropython_command() is None:
        assert (sys.platform, platform.machine()) != ("linux", "x86_64"), "MicroPython is missing"
        pytest.skip("no MicroPython for this platform")
