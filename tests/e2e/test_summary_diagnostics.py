"""The table of variables, against ArviZ and on chains with known faults."""

import arviz as az
import numpy as np
import pytest
from forge import autoregression, forge
from harness import mmhmc, summary


def awkward_chains(chains, draws):
    rng = np.random.default_rng(draws)
    shape = (chains, draws)
    independent = rng.normal(size=shape)
    held = np.maximum.accumulate(np.arange(draws) * (rng.random(shape) < 0.1), axis=1)
    return {
        "independent": independent,
        "slow": 1e3 + autoregression(rng, 0.995, shape),
        "antithetic": autoregression(rng, -0.9, shape),
        "heavy": rng.standard_cauchy(size=shape),
        "sticky": np.take_along_axis(independent, held, axis=1) + (np.arange(draws) == 0),
        "discrete": rng.poisson(2, size=shape) + (np.arange(draws) % 2),
        "one_stuck": np.where(np.arange(draws) * np.arange(chains)[:, None] > 1, independent, 0.3)
        + (chains == 1) * (np.arange(draws) < 2) * independent,
        "drifting": independent + np.linspace(0, 5, draws) + np.arange(chains)[:, None],
    }


@pytest.mark.parametrize(
    ("chains", "draws"), [(4, 1000), (3, 1501), (1, 777), (2, 4), (2, 5), (4, 7), (2, 11), (2, 20)]
)
def test_diagnostics_equal_those_of_arviz(tmp_path, chains, draws):
    posterior = awkward_chains(chains, draws)
    ours = summary(forge(tmp_path / "out.h5", posterior))["variables"]
    for name, x in posterior.items():
        expected = {
            "mean": x.mean(),
            "sd": x.std(ddof=1),
            "q5": np.quantile(x, 0.05),
            "median": np.median(x),
            "q95": np.quantile(x, 0.95),
            "ess_bulk": az.ess(x, method="bulk"),
            "ess_tail": az.ess(x, method="tail"),
            "ess_per_second": az.ess(x, method="bulk") / 2,
            "mcse_mean": az.mcse(x, method="mean"),
            "mcse_sd": az.mcse(x, method="sd"),
        }
        if chains > 1:
            expected["r_hat"] = az.rhat(x)
        for key, value in expected.items():
            wanted = pytest.approx(np.squeeze(value), rel=1e-8) if np.isfinite(value) else None
            assert ours[name][key] == wanted, (name, key)


def test_one_chain_is_judged_by_its_halves(tmp_path):
    posterior = awkward_chains(1, 2000)
    result = summary(forge(tmp_path / "out.h5", posterior))
    assert result["variables"]["independent"]["r_hat"] < 1.01
    assert result["variables"]["drifting"]["r_hat"] > 1.2
    assert not result["converged"]
    assert "halves disagree" in " ".join(result["warnings"])


def test_a_constant_coordinate_raises_no_alarm(tmp_path):
    x = np.random.default_rng(1).normal(size=(2, 1000, 2))
    x[..., 1] = 1e-17 * x[..., 1].cumsum(axis=1)
    path = forge(tmp_path / "out.h5", {"x": x})
    result = summary(path)
    assert [v["constant"] for v in result["variables"].values()] == [False, True]
    assert result["variables"]["x[1]"]["r_hat"] is None
    assert result["warnings"] == []
    assert ["x[1]", "0", "constant"] in map(str.split, mmhmc("summary", path).stdout.splitlines())


@pytest.mark.parametrize(
    ("x", "words"),
    [
        (np.ones((2, 100)), "never moved"),
        (np.arange(2.0)[:, None] * np.ones(100), "R-hat is inf"),
        (np.arange(3.0)[None], "fewer than 4 draws"),
        (np.ones((1, 1)), "fewer than 4 draws"),
        (np.array([[0, 1, 2, np.nan, 4]]), "not finite"),
    ],
)
def test_degenerate_chains_are_not_trusted(tmp_path, x, words):
    path = forge(tmp_path / "out.h5", {"x": x})
    result = summary(path)
    assert result["variables"]["x"]["r_hat"] is None
    assert not result["converged"]
    assert words in " ".join(result["warnings"])
    assert "Do not rely" in mmhmc("summary", path).stdout


def test_arbitrary_signs_are_shown_only_on_request(tmp_path):
    rng = np.random.default_rng(2)
    u = rng.normal(size=(2, 1000, 2, 3)) + np.array([9, -9])[:, None, None, None]
    posterior = {"x": rng.normal(size=(2, 1000)), "U": u}
    path = forge(tmp_path / "out.h5", posterior, labels={"U": ["a", "b, é"]})
    assert list(summary(path)["variables"]) == ["x"]
    asked = summary(path, "--var", "U")
    assert [v["mean"] for v in asked["variables"].values()] == pytest.approx(
        u.mean(axis=(0, 1)).ravel()
    )
    assert asked["warnings"] == []
    one = summary(path, "--var", "U[b, é, 1]")["variables"]
    assert one == {"U[b, é, 1]": asked["variables"]["U[b, é, 1]"]}


def test_transitions_are_counted_by_cause(tmp_path):
    rng = np.random.default_rng(3)
    failure = rng.choice(4, size=(2, 500, 1), p=[0.3, 0.4, 0.2, 0.1])
    diverging = np.zeros((2, 500, 1), np.int8)
    diverging[1, :7] = 1
    energy = autoregression(rng, 0.95, (2, 500))
    path = forge(
        tmp_path / "out.h5",
        {"x": rng.normal(size=(2, 500))},
        tempering={"failure": failure, "diverging": diverging},
        groups={"sample_stats": {"energy": energy}},
    )
    result = summary(path)
    tally = result["transitions"]
    causes = ["projection_failed", "return_failed", "non_finite"]
    assert [tally[cause] for cause in causes] == np.bincount(failure.ravel())[1:].tolist()
    assert tally["e_bfmi"] == pytest.approx(az.bfmi(energy).min())
    for words in ["7 of 1000 transitions diverged", "projection failed", "not finite", "E-BFMI"]:
        assert words in " ".join(result["warnings"])
