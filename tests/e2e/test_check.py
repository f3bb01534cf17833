import json

import numpy as np
import pytest
from harness import ROOT, mmhmc, overrides, real_data, run

CONFIGS = ROOT / "configs"
SPHERE = CONFIGS / "bingham_vmf.yaml"
SMALL = ["linear_gaussian", "bingham_vmf", "team_skill", "matrix_bingham_vmf", "rotations", "torus"]


@pytest.mark.parametrize("name", SMALL)
def test_a_shipped_config_passes(name):
    done = mmhmc("check", CONFIGS / f"{name}.yaml")
    assert "the gradients agree" in done.stdout
    assert "output: about" in done.stdout
    assert done.stderr == ""


def test_the_eigenmodels_approximate_force_is_no_fault(tmp_path):
    network = [[0, 1, 0, 0], [1, 0, 1, None], [0, 1, 0, 0], [0, None, 0, 0]]
    config = tmp_path / "network.yaml"
    config.write_text(json.dumps({"model": {"name": "eigenmodel", "network": network, "rank": 2}}))
    report = mmhmc("check", config).stdout
    assert "in all 11 coordinates" in report
    assert "the fast gradient" in report


def test_the_games_are_described():
    games = real_data("volleyball.txt")
    report = mmhmc("check", CONFIGS / "volleyball.yaml", "--set", f"model.games={games}").stdout
    assert "52 games" in report
    assert "9 players" in report


def test_it_describes_a_run_on_other_ranks():
    by_ranks = "--set=tempering.temperatures=ranks"
    assert "48 rungs on 48 ranks" in mmhmc("check", SPHERE, by_ranks, "--ranks", 48).stdout


def test_it_speaks_once_under_mpirun():
    assert mmhmc("check", SPHERE, ranks=2).stdout.count("rungs on 2 ranks") == 1
    done = mmhmc("check", SPHERE, "--set", "run.drawz=1", ranks=2, status=2)
    assert done.stderr.count("run.drawz") == 1


def test_a_start_off_the_manifold_is_projected_with_a_note():
    done = mmhmc("check", SPHERE, "--set", "run.init=[0, 3, 0, 0, 0, 0]")
    assert "run.init is 2 off the manifold, and was projected" in done.stdout


@pytest.mark.parametrize(
    ("name", "settings", "cause"),
    [
        ("bingham_vmf", {"run.init": [0] * 6}, "cannot be projected"),
        ("torus", {"run.init": [1, 0, 0]}, "cannot be projected"),
        ("rotations", {"run.init": [0] * 9}, "cannot be projected"),
        ("torus", {"run.init": [1.5, 0]}, "has 2 numbers"),
        ("team_skill", {"run.init": [1] + [0] * 7}, "no finite density"),
        ("torus", {"sampler.magnetic.matrix": np.eye(3).tolist()}, "not skew"),
        ("torus", {"sampler.magnetic.matrix": [[0, 1], [-1, 0]]}, "wrong size"),
        ("linear_gaussian", {"model.covariance": (-np.eye(4)).tolist()}, "not positive definite"),
        ("linear_gaussian", {"model.A": [[1] * 4] * 2}, "rank-deficient"),
        ("linear_gaussian", {"model.A": [[1] * 4] * 2, "model.b": [0, 1]}, "inconsistent"),
    ],
)
def test_bad_input_is_refused_with_its_cause(name, settings, cause, tmp_path):
    config = CONFIGS / f"{name}.yaml"
    message = mmhmc("check", config, *overrides(settings), status=2).stderr
    assert cause in message
    assert run(config, tmp_path / "out.h5", settings, status=2).stderr == message
    assert not list(tmp_path.iterdir())
