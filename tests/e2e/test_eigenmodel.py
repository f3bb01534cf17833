"""Networks drawn by `mmhmc simulate`, and the eigenmodel fitted to them."""

import json

import numpy as np
import pytest
from estimates import LIMIT, draws_of, read
from harness import mmhmc, run
from scipy.special import log_ndtr, ndtr


def simulate(folder, *options):
    """The adjacency matrix, and the truth behind it."""
    network, truth = folder / "y.csv", folder / "truth.json"
    mmhmc("simulate", *options, "-o", network, "--truth", truth, "--force")
    values = json.loads(truth.read_text())
    return np.genfromtxt(network, delimiter=","), {k: np.array(v) for k, v in values.items()}


def predictors(values):
    return (values["U"] * values["eigenvalues"]) @ values["U"].T + values["intercept"]


def test_edges_follow_the_truth(tmp_path):
    y, truth = simulate(tmp_path, "-n", 300, "--eigenvalues", "-150,200", "--degree", 40)
    assert truth["eigenvalues"].tolist() == [200, -150]
    np.testing.assert_allclose(truth["U"].T @ truth["U"], np.eye(2), atol=1e-12)
    np.testing.assert_array_equal(y, y.T)
    assert np.isnan(y.diagonal()).all()
    pairs = np.tril_indices(300, -1)
    chances = ndtr(predictors(truth)[pairs])
    assert 2 * chances.sum() / 300 == pytest.approx(40, rel=1e-3)
    for fifth in np.split(np.argsort(chances), 5):
        p = chances[fifth]
        assert abs(y[pairs][fifth].sum() - p.sum()) < LIMIT * np.sqrt(p @ (1 - p))


def test_hubs_spread_the_degrees(tmp_path):
    options = ["--eigenvalues", "120,90,-100", "--degree", 6, "--hubs"]
    even, uneven = (np.nansum(simulate(tmp_path, *options, s)[0], axis=0) for s in (0, 0.65))
    assert uneven.std() > even.std()


def test_the_seed_decides_the_network():
    options = ["simulate", "-n", 20, "--intercept", 0, "--seed"]
    first, again, other = (mmhmc(*options, seed).stdout for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-n", 3], "must be 0 to 2"),
        (["--rank", 2, "--eigenvalues", "1,2,3"], "lists 3"),
        (["--degree", 6, "--intercept", 0], "not both"),
        (["--degree", 229], "below 229"),
        (["--truth", "new.json", "-o", "kept.csv"], "kept.csv exists"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(options, cause, tmp_path):
    (tmp_path / "kept.csv").write_text("mine")
    assert cause in mmhmc("simulate", *options, status=2, cwd=tmp_path).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("eigenvalues", "path"), [("70", "portable"), ("90,75,60,-70,-85", "auto")]
)
def test_the_truth_is_recovered_with_pairs_unobserved(eigenvalues, path, tmp_path):
    n = 101
    y, truth = simulate(tmp_path, "-n", n, "--eigenvalues", eigenvalues, "--intercept", -0.5)
    hidden = np.tril(np.random.default_rng(1).random(y.shape) < 0.2)
    y[hidden | hidden.T] = np.nan
    np.savetxt(tmp_path / "y.csv", np.where(np.isnan(y), "NA", y > 0), fmt="%s", delimiter=",")
    model = {"name": "eigenmodel", "network": "y.csv", "rank": len(truth["eigenvalues"])}
    model["eigenvalue_variance"] = variance = 80**2  # a prior that could have given the truth
    output = tmp_path / "out.h5"
    run({"model": model}, output, {"run.warmup": 300, "run.draws": 500}, env={"MMHMC_SIMD": path})
    for name in ("eigenvalues", "intercept"):
        draws = draws_of(output, name)
        assert np.all(np.abs(draws.mean(axis=0) - truth[name]) < LIMIT * draws.std(axis=0))

    # The variables as they are written, with their columns sorted, give the density recorded.
    last = {name: read(output, f"posterior/{name}")[0, -1] for name in truth}
    terms = log_ndtr(np.nan_to_num(2 * y - 1) * predictors(last))[np.tril(~np.isnan(y))]
    prior = (last["eigenvalues"] ** 2).sum() / (2 * variance) + last["intercept"] ** 2 / 200
    assert read(output, "sample_stats/lp")[0, -1] == pytest.approx(terms.sum() - prior, rel=1e-10)
