"""Diagonal and dense metrics: exact, learnt where they pay, saved, and resumed."""

import shutil

import h5py
import numpy as np
import pytest
from estimates import assert_evidence, assert_mean, draws_of, read
from harness import ROOT, run, summary
from known_answers import BADLY_SCALED, gaussian, mixture
from runs import assert_same_draws

SDS = np.geomspace(1, 1000, 8)
CORRELATED = 0.95 ** abs(np.subtract.outer(range(8), range(8))) * np.outer(SDS, SDS)
PLANE = [[1] * 8, [0, 1, 0, -2, 0, 0, 0.01, 0]]


def sample(case, folder, settings=None):
    run(case.config(folder), folder / "out.h5", settings)
    return folder / "out.h5"


def factors(output):
    with h5py.File(output) as file:
        return file["metric/x_factor"][:] if "metric" in file else None


def assert_moments(output, case, **options):
    z = (draws_of(output, "x") - case.means["x"]) / case.sds["x"]
    assert_mean(z, 0, **options)
    assert_mean(z**2, 1, **options)


@pytest.mark.parametrize(
    ("name", "axes"),
    [("round", 0), ("correlated", 2), ("sds to 100", 1), ("one wide", 1), ("sds to 10,000", 1)],
)
def test_a_gaussian_takes_few_gradients_and_the_cheapest_metric_that_serves(name, axes, tmp_path):
    output = sample(BADLY_SCALED[name], tmp_path, {"run.draws": 2500})
    assert_moments(output, BADLY_SCALED[name])
    least = min(variable["ess_bulk"] for variable in summary(output)["variables"].values())
    assert read(output, "sample_stats/n_steps").sum() / least < 10
    assert factors(output) is None if axes == 0 else factors(output).ndim == 2 + axes


@pytest.mark.parametrize("metric", ["diagonal", "dense"])
@pytest.mark.parametrize("plane", [{}, {"A": PLANE}], ids=["Euclidean", "affine"])
@pytest.mark.parametrize(
    "settings",
    [
        {"sampler.magnetic": {"structure": "dense", "strength": 0.1}},
        {"sampler.magnetic": {"structure": "paired", "strength": 0.3}, "sampler.steps": "nuts"},
        {"tempering": {"temperatures": 4, "path": "power"}},
    ],
    ids=["field", "nuts", "tempered"],
)
def test_it_is_exact(metric, plane, settings, tmp_path):
    case = gaussian(CORRELATED, **plane)
    output = sample(case, tmp_path, {"sampler.metric": metric, **settings})
    assert factors(output).ndim == (4 if metric == "dense" else 3)
    assert_moments(output, case)
    if plane:
        assert np.abs(draws_of(output, "x") @ np.transpose(PLANE)).max() < 1e-9


def test_the_saved_factor_is_a_root_of_the_covariance(tmp_path):
    output = sample(gaussian(CORRELATED), tmp_path, {"run.draws": 10})
    whitened = np.linalg.solve(factors(output)[0, 0], np.linalg.cholesky(CORRELATED))
    assert np.linalg.cond(whitened) < 2


def test_distant_modes_do_not_widen_it(tmp_path):
    """The modes lie 80 sds apart along the diagonal, and are long in different directions."""
    case = mixture(n=3, weight=0.5, c1=7, c2=-7, sd1=0.3, sd2=0.3, spread=4, prior_sd=8)
    settings = {"tempering": {"temperatures": 8, "path": "power"}, "sampler.metric": "dense"}
    output = sample(case, tmp_path, {**settings, "run.draws": 15000})
    assert_mean(draws_of(output, "first"), 0.5)
    assert_moments(output, case)
    assert_evidence(summary(output), 0)
    assert np.linalg.cond(factors(output)[0, 0]) < 6


def test_a_large_block_gets_a_diagonal_metric_and_a_small_checkpoint(tmp_path):
    n = 1000
    case = mixture(n=n, weight=1, c1=0, c2=0, sd1=1, sd2=1, spread=1000, prior_sd=1e4)
    output = sample(case, tmp_path, {"tempering": {}, "run": {"warmup": 400, "draws": 50}})
    widths = factors(output)[0, 0] / case.sds["x"]
    assert widths.max() / widths.min() < 2
    assert read(output, "checkpoint/state").nbytes < 20 * 8 * n


def test_a_dense_metric_is_refused_on_a_block_that_is_too_large(tmp_path):
    case = mixture(n=2001, weight=1, c1=0, c2=0, sd1=1, sd2=1)
    done = run(case.config(tmp_path), tmp_path / "out.h5", {"sampler.metric": "dense"}, status=2)
    assert "'x' has 2001" in done.stderr


@pytest.mark.parametrize(
    "settings",
    [{"sampler.step_size": 0.1}, {"sampler.metric": "identity"}, {"sampler.metric": [2]}],
)
def test_the_coordinates_that_a_setting_is_meant_for_are_kept(settings, tmp_path):
    output = sample(gaussian(np.diag([1, 400])), tmp_path, {"run.draws": 10, **settings})
    assert factors(output) is None


def test_it_is_the_same_on_any_ranks_and_after_a_resume(tmp_path):
    config = gaussian(CORRELATED, A=PLANE).config(tmp_path) | {"tempering": {"temperatures": 3}}
    whole, parts = tmp_path / "whole.h5", tmp_path / "parts.h5"
    run(config, whole, {"run.draws": 200})
    run(config, parts, {"run.draws": 50}, ranks=2)
    run(config, parts, {"run.draws": 200}, "--resume")
    assert factors(whole).ndim == 4
    assert_same_draws(whole, parts)


def test_a_checkpoint_of_format_1_keeps_one_scale_for_each_block(tmp_path):
    old = shutil.copytree(ROOT / "tests/fixtures/format-1", tmp_path / "old")
    run(old / "config.yaml", old / "warming.h5", {}, "--resume")
    with h5py.File(old / "warming.h5") as file:
        assert "metric" not in file
        assert file["magnetic/scale"].shape[-1] == 3


def test_hubs_get_smaller_scales_than_leaves_and_the_run_resumes(tmp_path):
    rng = np.random.default_rng(1)
    group = np.arange(600) // 60
    chances = np.where((group[:, None] == group) & (group < 2), 0.5, 0.001)
    ties = np.triu(rng.random((600, 600)) < chances, 1)
    np.savetxt(tmp_path / "ties.txt", ties | ties.T, "%d")
    model = {"name": "eigenmodel", "network": str(tmp_path / "ties.txt"), "rank": 2}
    whole, parts = tmp_path / "whole.h5", tmp_path / "parts.h5"
    run({"model": model}, whole, {"run.warmup": 200, "run.draws": 10})
    run({"model": model}, parts, {"run.warmup": 200, "run.draws": 5})
    run({"model": model}, parts, {"run.warmup": 200, "run.draws": 10}, "--resume")
    assert_same_draws(whole, parts)
    scales = read(whole, "metric/U_factor")[0, 0]
    assert np.median(scales[:120]) < np.median(scales[120:]) / 1.5


def test_a_block_that_starts_far_off_is_not_left_behind(tmp_path):
    """The steady force on an intercept that is 100 sds out must not pass for its precision."""
    network = ROOT / "configs/data/synthetic_network.csv"
    config = {"model": {"name": "eigenmodel", "network": str(network), "rank": 1}}
    start = [230**-0.5] * 230 + [0, 0]
    run(config, tmp_path / "far.h5", {"run.warmup": 60, "run.draws": 10, "run.init": start})
    assert draws_of(tmp_path / "far.h5", "intercept").max() < -1.5
