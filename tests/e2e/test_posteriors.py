"""Every sampler against posteriors that are known by other means."""

import numpy as np
import pytest
from estimates import assert_evidence, assert_mean, draws_of, read
from harness import ROOT, real_data, reference, run, summary
from scipy.special import logsumexp

EXPECTED = reference("posteriors.json")

# The one-step methods need more draws for the same precision.
SAMPLERS = {
    "magnetic": {},
    "paired": {"sampler.magnetic.structure": "paired", "sampler.magnetic.strength": 1},
    "canonical": {"sampler.method": "canonical"},
    "langevin": {"sampler.method": "langevin", "run.draws": 100000},
    "metropolis": {"sampler.method": "metropolis", "run.draws": 80000},
    "nuts": {"sampler.steps": "nuts", "sampler.magnetic.strength": 1},
    "langevin_step": {"sampler.magnetic.langevin_step": True, "sampler.magnetic.strength": 1},
}
every_sampler = pytest.mark.parametrize("sampler", SAMPLERS)


def sample(model, folder, settings):
    output = folder / "out.h5"
    run({"model": model}, output, {"run.draws": 5000, **settings})
    return output


def model_of(name):
    if not name.startswith("volleyball"):
        return EXPECTED[name]["model"]
    games = str(real_data("volleyball.txt"))
    return {"name": "team_skill", "games": games, "alpha": int(name[-1])}


def assert_moments(draws, expected):
    """The reference's own variances have about twice the relative error of its means."""
    mean, sd = np.array(expected["mean"]), np.array(expected["sd"])
    share = expected["effective_size"] ** -0.5
    assert_mean(draws, mean, share * sd)
    assert_mean((draws - mean) ** 2, sd**2, 2 * share * sd**2)


@every_sampler
def test_linear_gaussian(sampler, tmp_path):
    expected = EXPECTED["linear_gaussian"]
    x = draws_of(sample(expected["model"], tmp_path, SAMPLERS[sampler]), "x")
    assert_mean(x, expected["mean"])
    assert_mean(x[:, :, None] * x[:, None, :], expected["covariance"])


@every_sampler
def test_bingham(sampler, tmp_path):
    """Its two opposite modes make one chain mix slowly, so it needs more draws."""
    output = sample(model_of("bingham_vmf"), tmp_path, {"run.draws": 25000, **SAMPLERS[sampler]})
    assert_moments(draws_of(output, "x"), EXPECTED["bingham_vmf"])


@every_sampler
@pytest.mark.parametrize("alpha", [1, 3, 5])
def test_volleyball(alpha, sampler, tmp_path):
    name = f"volleyball_alpha_{alpha}"
    settings = SAMPLERS[sampler]
    if (alpha, sampler) == (1, "langevin"):  # it can stick for hundreds of scans at a skill near 0
        settings = {**settings, "run.draws": 200000}
    output = sample(model_of(name), tmp_path, settings)
    assert_moments(draws_of(output, "theta"), EXPECTED[name])


def assert_uniform_on_torus(output):
    x = draws_of(output, "x")
    assert_mean(x, [0, 0, 0])
    assert_mean(np.hypot(x[:, 0], x[:, 1]), EXPECTED["torus"]["mean_distance_from_axis"])


@every_sampler
def test_torus(sampler, tmp_path):
    assert_uniform_on_torus(sample(model_of("torus"), tmp_path, SAMPLERS[sampler]))


def test_torus_with_a_step_that_often_fails(tmp_path):
    settings = {
        "sampler": {"step_size": 0.7, "steps": 1, "metric": "identity"},
        "sampler.magnetic.strength": 1,
        "run.draws": 100000,
    }
    output = sample(model_of("torus"), tmp_path, settings)
    assert_uniform_on_torus(output)
    assert read(output, "sample_stats/projection_failed").mean() > 0.1
    assert read(output, "sample_stats/return_failed").mean() > 0.01


@pytest.mark.parametrize("path", ["power", "reference"])
@pytest.mark.parametrize("name", [name for name in EXPECTED if "log_evidence" in EXPECTED[name]])
def test_log_evidence(name, path, tmp_path):
    # The Bingham's squares are skewed, so short batches understate the error of a low mean.
    draws = 9000 if name == "bingham_vmf" else 3000
    settings = {"tempering": {"temperatures": 8, "path": path}, "run.draws": draws}
    output = sample(model_of(name), tmp_path, settings)
    expected = EXPECTED[name]
    assert_moments(draws_of(output, "x" if name == "bingham_vmf" else "theta"), expected)
    assert_evidence(summary(output), expected["log_evidence"], expected["effective_size"] ** -0.5)


@pytest.mark.parametrize(
    ("name", "path"),
    [("linear_gaussian", "power"), ("linear_gaussian", "reference"), ("torus", "auto")],
)
def test_a_model_without_data_has_an_evidence_of_one(name, path, tmp_path):
    settings = {"tempering": {"temperatures": 4, "path": path}, "run.draws": 2500}
    output = sample(model_of(name), tmp_path, settings)
    assert_mean(draws_of(output, "x"), 0)
    assert_evidence(summary(output), 0)


def weigh_frames(output, rotations):
    """A matrix model's moments and evidence, by importance sampling from its prior."""
    c = read(output, "observed_data/C")
    x, triangle = np.linalg.qr(np.random.default_rng(1).normal(size=(100000, *c.shape)))
    x *= np.sign(np.diagonal(triangle, axis1=1, axis2=2))[:, None, :]
    if rotations:
        x *= np.linalg.det(x)[:, None, None]
    logs = (c * x).sum(axis=(1, 2))
    if not rotations:
        a, b = read(output, "observed_data/A"), read(output, "observed_data/B")
        logs += np.trace(b @ x.transpose(0, 2, 1) @ a @ x, axis1=1, axis2=2)
    weights = np.exp(logs - logsumexp(logs))
    x = x.reshape(len(x), -1)
    return {
        "mean": weights @ x,
        "sd": np.sqrt(weights @ (x - weights @ x) ** 2),
        "effective_size": 1 / (weights @ weights),
        "log_evidence": logsumexp(logs) - np.log(len(logs)),
    }


@pytest.mark.parametrize("name", ["matrix_bingham_vmf", "rotations"])
def test_matrix_models(name, tmp_path):
    output = tmp_path / "out.h5"
    run(ROOT / "configs" / f"{name}.yaml", output, {"tempering.temperatures": 4, "run.draws": 2500})
    expected = weigh_frames(output, name == "rotations")
    assert_moments(draws_of(output, "X"), expected)
    assert_evidence(summary(output), expected["log_evidence"], expected["effective_size"] ** -0.5)


def test_the_skills_behind_the_synthetic_games_are_recovered(tmp_path):
    output = tmp_path / "out.h5"
    run(ROOT / "configs" / "team_skill.yaml", output, {"run.draws": 1000})
    theta = draws_of(output, "theta")
    truth = [0.30, 0.22, 0.16, 0.12, 0.09, 0.06, 0.03, 0.02]
    assert np.all(np.abs(theta.mean(axis=0) - truth) < 3 * theta.std(axis=0))
    np.testing.assert_allclose(theta.sum(axis=1), 1)


def test_a_search_over_several_fields_changes_l_and_not_the_posterior(tmp_path):
    expected = EXPECTED["linear_gaussian"]
    settings = {"sampler.magnetic.strength": 1, "tempering.ladders": 4, "run.draws": 1500}
    fields = []
    for candidates in [1, 6]:
        output = tmp_path / f"{candidates}.h5"
        search = {**settings, "sampler.magnetic.candidates": candidates}
        run({"model": expected["model"]}, output, search)
        fields.append(read(output, "magnetic/upper"))
    assert not np.array_equal(*fields)
    x = draws_of(output, "x")
    assert_mean(x[:, :, None] * x[:, None, :], expected["covariance"])


@pytest.mark.parametrize(
    "settings", [{}, {"run.warmup": 0, "sampler.step_size": 0.5}], ids=["tuned", "no warm-up"]
)
def test_the_heat_of_a_distant_start_is_shed(settings, tmp_path):
    """In enough dimensions for the kinetic energy to be kept from one trajectory to the next."""
    size = 20
    model = {"name": "linear_gaussian", "mean": [0] * size, "covariance": np.eye(size).tolist()}
    output = sample(model, tmp_path, {"run.init": [10] * size, **settings})
    assert_mean((draws_of(output, "x")[500:] ** 2).sum(axis=1), size)
