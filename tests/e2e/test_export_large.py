"""The tables of a network that is large enough for their short cuts, against NumPy."""

import csv
import os
import pty
import subprocess
from types import SimpleNamespace

import numpy as np
import pytest
from forge import forge
from harness import command, mmhmc
from scipy.sparse import csr_matrix
from scipy.special import ndtr

NODES, DRAWS = 1100, 20


def table(*arguments):
    rows = list(csv.reader(mmhmc("export", *arguments).stdout.replace("NA", "nan").splitlines()))
    return {name: np.array(values) for name, *values in zip(*rows, strict=True)}


@pytest.fixture(scope="module", params=["plain", "extended"])
def hubs(request, tmp_path_factory):
    """Hubs and leaves in no order. One node lacks the covariate of the extended model."""
    rng = np.random.default_rng(1)
    x = rng.normal(size=(NODES, 3)) * rng.lognormal(-1.3, 0.5, (NODES, 1))
    posterior = {
        "eigenvalues": np.array([50, 30, -40]) * rng.uniform(0.8, 1.2, (1, DRAWS, 3)),
        "U": (x + 0.1 * rng.normal(size=(1, DRAWS, NODES, 3))) / 40**0.5,
        "intercept": rng.normal(-2.8, 0.01, (1, DRAWS)),
    }
    u = posterior["U"][0]
    eta = u * posterior["eigenvalues"][0, :, None] @ u.swapaxes(1, 2)
    eta += posterior["intercept"][0, :, None, None]
    data, labels = {}, {}
    if request.param == "extended":
        effects = rng.normal(0, 0.3, NODES) + rng.normal(0, 0.05, (DRAWS, NODES))
        age, slopes = rng.uniform(-1, 1, NODES), rng.normal(-0.5, 0.02, DRAWS)
        age[5] = np.nan
        eta += effects[:, :, None] + effects[:, None]
        eta += slopes[:, None, None] * np.add.outer(age, age)
        posterior["node_effects"], posterior["coefficients"] = effects[None], slopes[None, :, None]
        posterior["thresholds"] = np.full((1, DRAWS, 1), 0.7)
        data, labels = {"covariate_0": age}, {"coefficients": ["sum(age)"]}
    ties = (eta[0] > rng.normal(size=(NODES, NODES))).astype(np.int8)
    ties[np.isnan(eta[0]) | (rng.random(ties.shape) < 0.1)] = -1
    ties = np.triu(ties, 1)
    ties += ties.T - np.eye(NODES, dtype=np.int8)
    path = forge(
        tmp_path_factory.mktemp("hubs") / "out.h5",
        posterior,
        model={"name": "eigenmodel"},
        groups={"observed_data": {"network": ties, **data}},
        labels=labels,
    )
    return SimpleNamespace(path=path, ties=ties, eta=eta, chances=ndtr(eta))


@pytest.mark.parametrize("top", [1, 100, 30_000])
def test_ruling_pairs_out_loses_no_prediction(hubs, top):
    mean = hubs.chances.mean(axis=0)
    open_pairs = np.triu((hubs.ties <= 0) & ~np.isnan(mean), 1)
    found = table("predictions", hubs.path, "--top", top)
    pairs = found["node"].astype(int), found["other_node"].astype(int)
    assert open_pairs[pairs].all()
    assert len(set(zip(*pairs, strict=True))) == top
    np.testing.assert_allclose(mean[pairs], -np.sort(-mean[open_pairs])[:top], rtol=2e-7)
    np.testing.assert_allclose(found["probability"].astype(float), mean[pairs], rtol=6e-6)
    if "mean_level" in found:
        levels = mean[pairs] + ndtr(hubs.eta[:, pairs[0], pairs[1]] - 0.7).mean(axis=0)
        np.testing.assert_allclose(found["mean_level"].astype(float), levels, rtol=6e-6)


@pytest.mark.parametrize("sign", [1, -1])
def test_no_prediction_is_lost_where_the_bounds_are_tight(tmp_path, sign):
    """The nodes lie on one line, and the likelier pairs are all edges. So the best of the rest are
    close to their ceilings, and many join a hub to a leaf, which is where pairs are ruled out."""
    rng = np.random.default_rng(2)
    x = rng.uniform(1, 1.5, NODES) * np.where(rng.random(NODES) < 0.5, 1, sign)
    effects, group = np.abs(x) / 4, rng.integers(2, size=NODES).astype(float)
    eta = -4 + sign * np.outer(x, x) + np.add.outer(effects, effects)
    eta -= 0.3 * np.add.outer(group, group)
    ties = (eta > -1.9).astype(np.int8)
    np.fill_diagonal(ties, -1)
    posterior = {
        "eigenvalues": [sign * 100.0],
        "U": x[:, None] / 10,
        "intercept": -4.0,
        "node_effects": effects,
        "coefficients": [-0.3],
    }
    path = forge(
        tmp_path / "out.h5",
        {name: np.array([[value] * 4]) for name, value in posterior.items()},
        model={"name": "eigenmodel"},
        groups={"observed_data": {"network": ties, "covariate_0": group}},
        labels={"coefficients": ["sum(group)"]},
    )
    found = table("predictions", path, "--top", 500)
    pairs = found["node"].astype(int), found["other_node"].astype(int)
    np.testing.assert_allclose(eta[pairs], -np.sort(-eta[np.triu(ties == 0)])[:500], atol=1e-7)


def test_the_observed_statistics_are_those_of_the_matrix(hubs):
    found = table("fit", hubs.path)
    observed = dict(zip(found["statistic"], found["observed"].astype(float), strict=True))
    edges = hubs.ties > 0
    links = csr_matrix(edges, dtype=int)
    shared, degrees = (links @ links).toarray()[np.triu(edges)], edges.sum(axis=0)
    expected = {
        "edges": len(shared),
        "degree_sd": degrees.std(),
        "transitivity": shared.sum() / (degrees * (degrees - 1) / 2).sum(),
        "shared_partners[0]": (shared == 0).sum(),
        "shared_partners[3-4]": np.isin(shared, [3, 4]).sum(),
    }
    assert {name: observed[name] for name in expected} == pytest.approx(expected, rel=1e-5)


def test_a_drawn_network_has_the_degrees_of_its_chances(hubs):
    """One draw gives one network, so its medians are that network's degrees."""
    found = table("degrees", hubs.path, "--thin", DRAWS)
    order, drawn = found["node"].astype(int), found["median"].astype(float)
    observed = (hubs.ties > 0).sum(axis=0)
    assert found["observed"].astype(int).tolist() == sorted(observed, reverse=True)
    assert (found["observed"].astype(int) == observed[order]).all()
    assert found["ranked_median"].astype(float).tolist() == sorted(drawn, reverse=True)
    chances = np.where(hubs.ties < 0, 0, hubs.chances[0])[order]
    excess, variance = drawn - chances.sum(axis=1), (chances * (1 - chances)).sum(axis=1)
    # An edge counts twice in the total. A Poisson count's square has the variance 2 + 1 / mean.
    assert abs(excess.sum()) < 4 * np.sqrt(2 * variance.sum())
    busy = variance > 1
    assert abs((excess[busy] ** 2 / variance[busy]).mean() - 1) < 4 * np.sqrt(3 / busy.sum())


def test_a_terminal_gets_a_bar_and_the_table_stays_clean(hubs):
    ours, theirs = pty.openpty()
    done = subprocess.run(
        command("export", "predictions", hubs.path),
        stdout=subprocess.PIPE,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
        text=True,
        check=True,
    )
    shown = os.read(ours, 1 << 16).decode()
    os.close(ours)
    os.close(theirs)
    assert "0% predictions" in shown
    assert "\r\033[Kwarning" in shown
    piped = mmhmc("export", "predictions", hubs.path)
    assert piped.stdout == done.stdout
    assert "%" not in piped.stderr
