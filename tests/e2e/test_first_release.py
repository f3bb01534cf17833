"""What was written against the first release keeps working: its headers and its paths."""

import subprocess

import numpy as np
import pytest
from compiler import build_plugin, build_program
from estimates import draws_of
from harness import ROOT, run

HEADERS = ROOT / "tests/fixtures/interface-1"
SHORT = {"run.warmup": 30, "run.draws": 20}


def test_a_plug_in_of_version_1_gives_the_same_draws(tmp_path):
    source = ROOT / "tests/e2e/plugins/ellipse.c"
    build_plugin(source, tmp_path / "old.so", headers=HEADERS)
    build_plugin(source, tmp_path / "new.so")
    assert (tmp_path / "old.so").read_bytes() != (tmp_path / "new.so").read_bytes()
    for name in ("old", "new"):
        model = {"name": "plugin", "library": f"{name}.so", "y": [1, 2]}
        run({"model": model}, tmp_path / f"{name}.h5", SHORT)
    np.testing.assert_array_equal(*(draws_of(tmp_path / f"{n}.h5", "mu") for n in ("old", "new")))


def test_a_program_of_version_1_runs(tmp_path):
    program = build_program(ROOT / "configs/library/sample.c", tmp_path / "old", headers=HEADERS)
    subprocess.run([program, tmp_path / "out.h5"], check=True)
    np.testing.assert_allclose(
        np.linalg.norm(draws_of(tmp_path / "out.h5", "direction"), axis=1), 1
    )


def test_a_run_resumes_though_its_data_has_moved(tmp_path):
    config, output = ROOT / "configs/team_skill.yaml", tmp_path / "out.h5"
    run(config, output, SHORT | {"model.games": str(ROOT / "configs/team_skill_games.csv")})
    run(config, output, SHORT | {"run.draws": 30}, "--resume")
    assert len(draws_of(output, "theta")) == 30


@pytest.mark.parametrize("name", ["bench", "bench-cluster", "bench-input", "fuzz", "kill-test"])
def test_a_tool_runs_by_its_first_path(name):
    done = subprocess.run([ROOT / "tools" / name, "--help"], capture_output=True, check=True)
    assert b"usage" in done.stdout.lower()


def test_no_link_dangles():
    links = [p for top in ("tools", "configs") for p in (ROOT / top).iterdir() if p.is_symlink()]
    assert links
    assert [link for link in links if not link.exists()] == []
