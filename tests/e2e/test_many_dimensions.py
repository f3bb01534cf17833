"""Paired steps and the reflected energy, which begin at 16 dimensions, against exact moments."""

import numpy as np
import pytest
from estimates import assert_evidence, assert_mean, draws_of, read
from harness import run, summary
from known_answers import log_vmf_constant, stiff
from scipy.special import ive
from scipy.stats import ortho_group

FIELDS = {
    "dense": {"structure": "dense", "strength": 0.5},
    "paired": {"structure": "paired", "strength": 1.5},
}
LADDERS = {"alone": {}, "tempered": {"temperatures": 4, "path": "power"}}
KAPPA, DRAWS = 20, 10000
PRECISION = 0.035

every_field = pytest.mark.parametrize("field", FIELDS)
every_ladder = pytest.mark.parametrize("ladder", LADDERS)


def sample(model, field, ladder, folder):
    config = {"model": model, "sampler": {"magnetic": FIELDS[field]}, "run": {"draws": DRAWS}}
    run(config | {"tempering": LADDERS[ladder]}, folder / "out.h5")
    steps = read(folder / "out.h5", "sample_stats/n_steps")
    assert np.mean(steps % 2) < 0.1, "but for trajectories that fail, steps should be paired"
    return folder / "out.h5"


def assert_von_mises_fisher(x, output, ladder):
    """About the first axis. Returns the exact mean squares."""
    n = x.shape[1]
    mean = ive(n / 2, KAPPA) / ive(n / 2 - 1, KAPPA)
    squares = np.array([1 - (n - 1) * mean / KAPPA] + [mean / KAPPA] * (n - 1))
    assert_mean(x, mean * np.eye(n)[0], precision=PRECISION)
    assert_mean(x**2, squares, precision=PRECISION)
    assert_mean((x[:, 0] - mean) ** 2, squares[0] - mean**2, precision=PRECISION)
    if LADDERS[ladder]:
        assert_evidence(summary(output), log_vmf_constant(n, KAPPA))
    return squares


@every_field
@every_ladder
def test_a_large_sphere(field, ladder, tmp_path):
    n = 20
    axes = ortho_group.rvs(n, random_state=1)
    model = {"name": "bingham_vmf", "A": [[0] * n] * n, "b": (KAPPA * axes[:, 0]).tolist()}
    output = sample(model, field, ladder, tmp_path)
    assert_von_mises_fisher(draws_of(output, "x") @ axes, output, ladder)


@every_field
@every_ladder
def test_a_large_stiefel_block(field, ladder, tmp_path):
    """With C of rank one, a mixture of the columns is von Mises-Fisher, and the rest are uniform
    at right angles to it."""
    n, columns = 9, 3
    left, right = ortho_group.rvs(n, random_state=1), ortho_group.rvs(columns, random_state=2)
    c = KAPPA * np.outer(left[:, 0], right[:, 0])
    output = sample({"name": "matrix_bingham_vmf", "C": c.tolist()}, field, ladder, tmp_path)
    x = left.T @ draws_of(output, "X").reshape(-1, n, columns) @ right
    squares = assert_von_mises_fisher(x[:, :, 0], output, ladder)
    assert_mean(x[:, :, 1:], 0, precision=PRECISION)
    rest = np.repeat((1 - squares) / (n - 1), columns - 1)
    assert_mean(x[:, :, 1:] ** 2, rest, precision=PRECISION)


@pytest.mark.parametrize(
    ("n", "ratio", "step_size"), [(16, 10, "auto"), (60, 3, "auto"), (16, 5, 1.29)]
)
def test_the_stiffest_direction_does_not_resonate(n, ratio, step_size, tmp_path):
    """At best its square has an autocorrelation of 1/2, and unpaired steps give about 0.6."""
    settings = {
        "sampler": {"metric": "identity", "step_size": step_size},
        "tempering.ladders": 8,
        "run.draws": 1500,
    }
    run(stiff(n, ratio).config(tmp_path), tmp_path / "out.h5", settings)
    squares = read(tmp_path / "out.h5", "posterior/x")[:, :, 0] ** 2
    assert max(np.corrcoef(chain[1:], chain[:-1])[0, 1] for chain in squares) < 0.85
    assert_mean(squares.ravel(), 1, precision=0.03)
    assert not read(tmp_path / "out.h5", "sample_stats/diverging").any()
