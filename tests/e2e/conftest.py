import os

import pytest
from harness import MMHMC


@pytest.fixture
def python_package(monkeypatch, tmp_path_factory):
    """The package finds the program under test, and keeps its builds out of the home folder."""
    monkeypatch.setenv("PATH", str(MMHMC.parent), prepend=os.pathsep)
    monkeypatch.setenv("MMHMC_CACHE", str(tmp_path_factory.getbasetemp() / "cache"))
