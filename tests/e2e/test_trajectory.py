import io
import json

import numpy as np
import pytest
from harness import ROOT, mmhmc, overrides, reference
from scipy.linalg import expm

CASES = reference("trajectories.json")
SPHERE = ROOT / "configs" / "bingham_vmf.yaml"


def follow(config, settings):
    """The energies, states and momenta of a trajectory."""
    done = mmhmc("trajectory", config, *overrides(settings))
    table = np.loadtxt(io.StringIO(done.stdout), delimiter=",", skiprows=1)
    assert list(table[:, 0]) == list(range(len(table)))
    return table[:, 1], *np.hsplit(table[:, 2:], 2)


def saved(model, folder):
    path = folder / "model.yaml"
    path.write_text(json.dumps({"model": model}))
    return path


@pytest.mark.parametrize("name", CASES)
def test_it_matches_the_papers_algorithm(name, tmp_path):
    case = CASES[name]
    settings = {
        "sampler.magnetic.matrix": case["L"],
        "sampler.step_size": case["step_size"],
        "sampler.steps": case["steps"],
        "run.init": case["q0"],
        "trajectory.momentum": case["p0"],
    }
    energy, q, p = follow(saved(case["model"], tmp_path), settings)
    assert len(q) == case["steps"] + 1
    np.testing.assert_allclose(q[-1], case["q"], rtol=0, atol=1e-9)
    np.testing.assert_allclose(p[-1], case["p"], rtol=0, atol=1e-9)
    if case["model"]["name"] == "bingham_vmf":
        density = q @ case["model"]["b"] + ((q @ case["model"]["A"]) * q).sum(axis=1)
        np.testing.assert_allclose(energy, (p**2).sum(axis=1) / 2 - density, atol=1e-12)


def test_a_geodesic_in_space_is_a_helix(tmp_path):
    model = {"name": "linear_gaussian", "mean": [0, 0, 0], "covariance": np.eye(3).tolist()}
    field = np.array([[0, 1, -2], [-1, 0, 0.5], [2, -0.5, 0]])
    settings = {
        "sampler.magnetic.matrix": field.tolist(),
        "sampler.magnetic.strength": 0.5,
        "sampler.step_size": 0.7,
        "sampler.steps": 10,
        "trajectory.potential": False,
    }
    energy, q, p = follow(saved(model, tmp_path), settings)
    flow = expm(7 * np.block([[np.zeros((3, 3)), np.eye(3)], [np.zeros((3, 3)), -field / 2]]))
    np.testing.assert_allclose(np.r_[q[-1], p[-1]], flow @ np.r_[q[0], p[0]], atol=1e-12)
    np.testing.assert_allclose(energy, p[0] @ p[0] / 2)


@pytest.mark.parametrize(("method", "rank"), [("canonical", 2), ("magnetic", 6)])
def test_only_a_canonical_geodesic_is_a_great_circle(method, rank):
    settings = {"sampler.method": method, "sampler.step_size": 0.05, "trajectory.potential": False}
    _, q, _ = follow(SPHERE, settings)
    assert np.linalg.matrix_rank(q, tol=1e-8) == rank


def test_a_geodesic_of_rotations_can_be_retraced():
    config = ROOT / "configs" / "rotations.yaml"
    _, q, p = follow(config, {"sampler.step_size": 0.05, "trajectory.potential": False})
    np.testing.assert_allclose(np.linalg.det(q.reshape(-1, 3, 3)), 1)
    back = {
        "sampler.step_size": -0.05,
        "run.init": q[-1].tolist(),
        "trajectory": {"potential": False, "momentum": p[-1].tolist()},
    }
    np.testing.assert_allclose(follow(config, back)[1], q[::-1], atol=1e-10)


def test_the_start_and_the_momentum_are_projected_with_a_note():
    settings = {"run.init": [2, 0, 0, 0, 0, 0], "trajectory.momentum": [1, 1, 0, 0, 0, 0]}
    done = mmhmc("trajectory", SPHERE, *overrides(settings))
    header, first = done.stdout.splitlines()[:2]
    assert header == "step,H,q0,q1,q2,q3,q4,q5,p0,p1,p2,p3,p4,p5"
    assert [float(x) for x in first.split(",")[2:]] == [1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0]
    assert "run.init is 1 off the manifold" in done.stderr
    assert "trajectory.momentum is 1 off the tangent space" in done.stderr


def test_a_step_that_fails_ends_the_table_and_gives_its_cause():
    done = mmhmc("trajectory", SPHERE, "--set", "sampler.step_size=50", status=1)
    assert "step 1 failed: it could not be projected" in done.stderr
    assert len(done.stdout.splitlines()) == 2


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("trajectory.momentum=[1, 2]", "has 2 numbers"),
        ("trajectory.momentun=random", "trajectory.momentum"),
        ("sampler.step_size=0", "must not be 0"),
    ],
)
def test_bad_settings_are_refused(setting, cause):
    assert cause in mmhmc("trajectory", SPHERE, "--set", setting, status=2).stderr
