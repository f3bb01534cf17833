"""The guide runs, and the reference is whole. test_slurm.py submits the guide's job."""

import inspect
import re

import mmhmc
import pytest
from guide import run_blocks
from harness import ROOT

pytestmark = pytest.mark.usefixtures("python_package")


def test_the_guide_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(mmhmc.sampling, "MOST_DEFAULT_RANKS", 1)
    names = run_blocks(samples=True)
    assert names["result"]["converged"]
    assert abs(names["slope"]["mean"] - 0.8) < 3 * names["slope"]["sd"] < 0.6
    assert names["evidence"] < 0
    assert "a[Arden]" in (tmp_path / "recovery.html").read_text()
    club = mmhmc.summary("club.h5")["variables"]
    assert club["coefficients[same(club)]"]["q5"] > 0


def test_the_reference_names_every_function():
    words = set(re.findall(r"\w+", (ROOT / "docs" / "python-reference.md").read_text()))
    functions = [name for name in mmhmc.__all__ if inspect.isfunction(getattr(mmhmc, name))]
    methods = [name for name in vars(mmhmc.Model) if not name.startswith("_")]
    assert {*functions, *methods} <= words
