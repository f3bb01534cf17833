"""tools/quickstart, on the build that is under test."""

import os
import subprocess

import pytest
from harness import BUILD, ROOT, overrides


def quickstart(*arguments, cwd):
    return subprocess.run(
        [ROOT / "tools" / "quickstart", *arguments],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        env={**os.environ, "MMHMC_BUILD": str(BUILD)},
        cwd=cwd,
        check=False,
    )


def test_ends_with_a_summary_and_a_report_and_overwrites_nothing(tmp_path):
    (tmp_path / "synthetic.h5").write_text("an earlier run")
    short = overrides({"run.warmup": 30, "run.draws": 20, "tempering.temperatures": 4})
    done = quickstart(*short, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "eigenvalues[0]" in done.stdout
    assert "synthetic-2.html" in done.stderr.splitlines()[-1]
    assert (tmp_path / "synthetic-2.html").stat().st_size
    assert (tmp_path / "synthetic.h5").read_text() == "an earlier run"


@pytest.mark.parametrize("arguments", [["--ranks", "0"], ["--set"], ["--from", "."], ["--fast"]])
def test_refuses_bad_usage(arguments, tmp_path):
    done = quickstart(*arguments, cwd=tmp_path)
    assert done.returncode == 2
    assert arguments[0] in done.stderr
