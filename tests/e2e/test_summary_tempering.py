"""Round trips, evidence, modes and advice, on ladders whose answers are known."""

import re

import numpy as np
import pytest
from forge import forge, gaussian_ladders
from harness import mmhmc, summary

BETA = [1, 0.4, 0.15, 0.04, 0]
LOG_EVIDENCE = -np.log(31) / 2


def ladder_file(path, x, tempering, chains=slice(None), **options):
    chosen = {name: v if name == "beta" else v[chains] for name, v in tempering.items()}
    groups = {"tempered": {"x": x[chains]}}
    return forge(path, {"x": x[chains, :, 0]}, tempering=chosen, groups=groups, **options)


def warnings_of(result):
    return " ".join(result["warnings"])


@pytest.fixture(scope="module")
def healthy():
    return gaussian_ladders(1, 2, 2000, BETA)


@pytest.mark.parametrize("correlation", [0.5, 0.995])
def test_the_evidence_is_right_and_its_error_is_its_spread(tmp_path, correlation):
    count = 40
    x, tempering = gaussian_ladders(2, count, 1000, BETA, correlation)
    # Only the evidence's own series is slow, or a low ESS would withhold some of the figures.
    independent = np.random.default_rng(2).normal(size=x.shape)
    ladders = independent, {**tempering, "potential": independent}
    runs = [
        summary(ladder_file(tmp_path / "out.h5", *ladders, slice(i, i + 1)))["tempering"]
        for i in range(count)
    ]
    z = np.array([(run["log_evidence"] - LOG_EVIDENCE) / run["log_evidence_se"] for run in runs])
    assert abs(z.mean()) < 4 / np.sqrt(count)
    assert abs(np.log(z.std())) < 4 / np.sqrt(2 * count)


def test_states_of_zero_density_at_the_hot_end_lower_the_evidence(tmp_path, healthy):
    x, tempering = healthy
    term = tempering["tempered_term"].copy()
    term[:, ::2, -1] = np.inf
    result = summary(ladder_file(tmp_path / "out.h5", x, {**tempering, "tempered_term": term}))
    found = result["tempering"]
    expected = LOG_EVIDENCE - np.log(2)
    assert found["log_evidence"] == pytest.approx(expected, abs=4 * found["log_evidence_se"])


def test_a_healthy_ladder_passes_and_shows_any_rung(tmp_path, healthy):
    path = ladder_file(tmp_path / "out.h5", *healthy)
    result = summary(path, "--rung", 3)
    assert result["warnings"] == []
    assert result["variables"]["x"]["sd"] == pytest.approx(healthy[0][..., 3].std(ddof=1))
    rates = np.nanmean(healthy[1]["swap_probability"][..., :-1], axis=1)
    assert result["tempering"]["ladders"][1]["swap_rate"][:-1] == pytest.approx(rates[1])
    assert result["tempering"]["barrier"] == pytest.approx((1 - rates).sum() / 2)
    assert "Verdict: The run looks sound" in mmhmc("summary", path).stdout


@pytest.mark.parametrize(
    ("replicas", "arrivals", "returns", "trips"),
    [
        ("012 021 201 021 012", 1, 1, 1),
        ("012 021 012 021 012", 0, 0, 0),  # turns back before rung 0
        ("012 102 120 120 120", 0, 1, 0),  # a return alone
        ("012 021 201 201 201", 1, 0, 0),  # an arrival alone
        ("012 102 120 210 210", 1, 1, 0),  # two replicas, each with half a trip
    ],
)
def test_a_round_trip_is_one_replica_there_and_back(tmp_path, replicas, arrivals, returns, trips):
    replica = np.array([[list(map(int, scan)) for scan in replicas.split()]])
    tempering = {"beta": [1, 0.5, 0], "replica": replica}
    result = summary(forge(tmp_path / "out.h5", {"x": np.zeros((1, 5))}, tempering=tempering))
    keys = ["arrivals", "returns", "round_trips", "log_evidence"]
    assert [result["tempering"][key] for key in keys] == [arrivals, returns, trips, None]


@pytest.mark.parametrize(
    ("rungs", "turns", "lacking"),
    [(4, 4, ["Arrivals", "Returns"]), (4, 16, []), (30, 14, ["Whole"]), (30, 40, [])],
)
def test_the_evidence_needs_arrivals_returns_and_round_trips(tmp_path, rungs, turns, lacking):
    """Replicas take turns in pairs, and each of a pair crosses the ladder once in its turn."""
    rng = np.random.default_rng(rungs)
    beta = np.linspace(1, 0, rungs)
    orders = []
    for turn in range(turns):
        order = np.roll(np.arange(rungs), 2 * turn)
        orders += [order[[0, *range(2, rungs), 1]], order[[1, *range(2, rungs), 0]]]
    shape = (1, 1000, rungs)
    tempering = {
        "beta": beta,
        "replica": np.array(orders)[None, np.arange(1000) * len(orders) // 1000],
        "swap_probability": np.full(shape, 0.9),
    }
    x = rng.normal(size=shape)
    result = summary(ladder_file(tmp_path / "out.h5", x, tempering))
    named = [word for word in ("Whole", "Arrivals", "Returns") if word in warnings_of(result)]
    assert named == lacking
    assert (result["tempering"]["log_evidence"] is None) == bool(lacking)


@pytest.mark.parametrize(("escapes", "draws"), [(False, 4000), (True, 4000), (False, 300)])
def test_round_trips_do_not_excuse_replicas_that_hold_the_cold_end(tmp_path, escapes, draws):
    """Two replicas keep the coldest rungs, but for one scan in ten. They may leave at the end."""
    orders = []
    for scan in range(draws):
        first, second, *others = np.roll([2, 3, 4], scan // 10).tolist()
        held = [scan % 2, 1 - scan % 2]
        if escapes and scan > 0.98 * draws:
            orders.append(np.roll(range(5), scan))
        elif scan % 10:
            orders.append([*held, second, *others, first])
        else:
            orders.append([second, *held, *others, first])
    shape = (1, draws, 5)
    tempering = {
        "beta": BETA,
        "replica": np.array([orders]),
        "swap_probability": np.full(shape, 0.3),
    }
    x = np.random.default_rng(1).normal(size=shape)
    result = summary(ladder_file(tmp_path / "out.h5", x, tempering, multimodal=1))
    assert result["tempering"]["round_trips"] > 20
    assert not result["converged"]
    assert result["tempering"]["log_evidence"] is None
    assert ("are trapped" if draws > 300 else "one or two stays") in warnings_of(result)


def test_an_obstacle_withholds_the_evidence(tmp_path, healthy):
    reason = "the prior is improper"
    result = summary(ladder_file(tmp_path / "out.h5", *healthy, evidence_obstacle=reason))
    assert result["tempering"]["log_evidence"] is None
    assert result["tempering"]["log_evidence_se"] is None
    assert reason in warnings_of(result)


@pytest.mark.parametrize(("errors", "agree"), [(3, True), (30, False)])
def test_the_spread_between_ladders_counts(tmp_path, healthy, errors, agree):
    x, tempering = healthy
    alone = [
        summary(ladder_file(tmp_path / "out.h5", *healthy, slice(i, i + 1)))["tempering"]
        for i in range(2)
    ]
    offset = errors * alone[0]["log_evidence_se"]
    shift = alone[1]["log_evidence"] - alone[0]["log_evidence"] + offset / 2
    term = tempering["tempered_term"] + np.array([0, shift])[:, None, None]
    term[0] -= offset / 2
    result = summary(ladder_file(tmp_path / "out.h5", x, {**tempering, "tempered_term": term}))
    expected = pytest.approx(offset / 2, rel=1e-3) if agree else None
    assert result["tempering"]["log_evidence_se"] == expected
    assert result["converged"] == agree


def test_round_trips_do_not_excuse_chains_that_disagree(tmp_path, healthy):
    x, tempering = healthy
    path, _ = eigenmodel_file(tmp_path / "out.h5", x + np.array([0, 1])[:, None, None], tempering)
    result = summary(path)
    assert result["tempering"]["round_trips"] > 100
    assert result["tempering"]["log_evidence"] is None
    assert [mode["probability"] for mode in result["modes"]] == [None] * 3
    assert "No log evidence is given: the run has not been shown" in warnings_of(result)


@pytest.mark.parametrize("beta", [[1], [1, 0.5], [1, 0.2, 0]])
def test_only_a_ladder_down_to_0_speaks_for_other_modes(tmp_path, beta):
    result = summary(ladder_file(tmp_path / "out.h5", *gaussian_ladders(8, 2, 2000, beta)))
    assert result["converged"]
    assert ("has only one mode" in result["verdict"]) == (beta[-1] > 0)
    assert ("a mode that the run never reached" in " ".join(result["notes"])) == (beta[-1] > 0)


def test_a_plugin_is_told_the_limit_of_its_reference(tmp_path, healthy):
    x, tempering = healthy
    path = ladder_file(tmp_path / "out.h5", x, {**tempering, "reference": np.ones((2, 2))})
    assert "made no search for modes" in " ".join(summary(path)["notes"])


def test_a_gap_is_named_by_its_betas(tmp_path):
    ladders = gaussian_ladders(3, 1, 300, [1, 0.5, 1e-6, 0], sharpness=1e8)
    result = summary(ladder_file(tmp_path / "out.h5", *ladders, multimodal=1))
    assert "broken between beta = 0.5 and 1e-06" in warnings_of(result)
    assert result["tempering"]["log_evidence"] is None
    assert not result["converged"]


def test_a_bottleneck_is_found_where_swap_rates_look_healthy(tmp_path):
    x, tempering = gaussian_ladders(4, 1, 2000, np.linspace(1, 0, 8) ** 3)
    rng = np.random.default_rng(4)
    halves = rng.permuted(np.tile(np.arange(8).reshape(2, 4), (2000, 1, 1)), axis=2)
    tempering["replica"] = halves.reshape(1, 2000, 8)
    path = ladder_file(tmp_path / "out.h5", x, tempering, multimodal=1, path_kind="power")
    result = summary(path)
    assert "(rungs 3 and 4)" in warnings_of(result)
    assert "tempering.path: modes" in warnings_of(result)
    assert result["tempering"]["log_evidence"] is None


@pytest.mark.parametrize(("rungs", "draws"), [(5, 30), (40, 50)])
def test_a_short_run_is_told_a_length_that_is_enough(tmp_path, rungs, draws):
    beta = np.linspace(1, 0, rungs) ** 3
    result = summary(ladder_file(tmp_path / "out.h5", *gaussian_ladders(5, 1, draws, beta)))
    advised = int(re.search(r"its ladder: raise run.draws to (\d+)", warnings_of(result))[1])
    result = summary(ladder_file(tmp_path / "out.h5", *gaussian_ladders(5, 1, advised, beta)))
    assert "Too few replicas" not in warnings_of(result)


def eigenmodel_file(path, x, tempering):
    """The second eigenvalue is positive where x is above its 80% point."""
    eigenvalues = np.stack([9 + x, x - 0.8416 / np.sqrt(31)], axis=-1)
    return forge(
        path,
        {"eigenvalues": eigenvalues[:, :, 0]},
        model={"name": "eigenmodel"},
        tempering=tempering,
        groups={"tempered": {"eigenvalues": eigenvalues}},
    ), eigenvalues


def test_modes_are_weighed_by_signature(tmp_path, healthy):
    path, eigenvalues = eigenmodel_file(tmp_path / "out.h5", *healthy)
    result = summary(path)
    none, mixed, positive = result["modes"]
    inside = eigenvalues[..., 1] > 0
    assert [mode["signature"] for mode in result["modes"]] == ["--", "+-", "++"]
    assert positive["probability"] == pytest.approx(0.2, abs=4 * positive["probability_se"])
    assert positive["probability_se"] == pytest.approx(0.008, rel=0.5)
    assert positive["eigenvalues"] == pytest.approx(eigenvalues[:, :, 0][inside[..., 0]].mean(0))
    assert positive["potential"] == pytest.approx(
        healthy[1]["potential"][..., 0][inside[..., 0]].mean()
    )
    assert positive["ladders"][1]["share"] == pytest.approx(inside[1].mean(axis=0))
    assert 0 < positive["visits"] < mixed["visits"] <= result["tempering"]["arrivals"]
    assert (none["visits"], none["probability"], none["potential"]) == (0, 0, None)
    assert none["probability_se"] > 0


def test_a_mode_is_credited_to_the_rung_whose_transition_found_it(tmp_path):
    replica = np.array([[[0, 1, 2], [0, 2, 1], [2, 0, 1], [2, 0, 1]]])
    x = np.where(replica == 2, np.array([-1, -1, 1, 1])[:, None], -1.0)
    path, _ = eigenmodel_file(tmp_path / "out.h5", x, {"beta": [1, 0.5, 0], "replica": replica})
    positive = summary(path)["modes"][2]
    assert positive["visits"] == 1
    assert positive["ladders"][0]["found"] == [0, 1, 0]


@pytest.mark.parametrize(("beta", "words"), [([1], "not tempered"), ([1, 0.9], "beta = 0.9")])
def test_a_multimodal_model_needs_a_ladder_down_to_0(tmp_path, beta, words):
    path, _ = eigenmodel_file(tmp_path / "out.h5", *gaussian_ladders(6, 2, 2000, beta))
    result = summary(path)
    assert words in warnings_of(result)
    assert "wrong mode" in warnings_of(result)
    assert not result["converged"]
    assert [mode["probability"] for mode in result["modes"]] == [None] * 3


def test_files_of_one_model_are_more_chains(tmp_path, healthy):
    whole = summary(ladder_file(tmp_path / "whole.h5", *healthy))
    parts = summary(*(ladder_file(tmp_path / f"{i}.h5", *healthy, slice(i, i + 1)) for i in (0, 1)))
    assert parts["tempering"] == whole["tempering"]
    assert parts["variables"]["x"]["r_hat"] == whole["variables"]["x"]["r_hat"]
    assert parts["sampling_time"] == 2 * whole["sampling_time"]


def test_pooled_files_may_differ_in_length_and_rungs(tmp_path, healthy):
    other = gaussian_ladders(7, 1, 1500, [1, 0.2, 0])
    result = summary(
        ladder_file(tmp_path / "a.h5", *healthy), ladder_file(tmp_path / "b.h5", *other)
    )
    assert (result["chains"], result["draws"]) == (3, 1500)
    found = result["tempering"]
    assert found["log_evidence"] == pytest.approx(LOG_EVIDENCE, abs=4 * found["log_evidence_se"])


def test_files_of_different_models_are_compared_by_evidence(tmp_path):
    paths = [
        ladder_file(
            tmp_path / f"{sharpness}.h5",
            *gaussian_ladders(sharpness, 1, draws, BETA, sharpness=sharpness),
            model={"name": "plugin", "shared": 1, "sharpness": sharpness},
        )
        for sharpness, draws in [(2, 10), (30, 2000), (8, 2000)]
    ]
    result = summary(*paths)
    best, second, unfinished = result["comparison"]
    assert [item["label"] for item in (best, second)] == ["sharpness: 8", "sharpness: 30"]
    factor = pytest.approx(np.log(9 / 31) / 2, abs=4 * second["log_bayes_factor_se"])
    assert second["log_bayes_factor"] == factor
    assert best["probability"] + second["probability"] == pytest.approx(1)
    assert (unfinished["converged"], unfinished["log_evidence"]) == (False, None)
    assert "NOT CONVERGED" in mmhmc("summary", *paths).stdout
    assert [item["probability"] for item in summary(*paths[:2])["comparison"]] == [None, None]


@pytest.mark.parametrize(
    ("lead", "words"),
    [
        (0.5, "(k: 1) and (k: 0) about equally"),
        (1.1, "weakly favours (k: 1)"),
        (3, "e favours (k: 1)"),
    ],
)
def test_a_comparison_is_no_stronger_than_its_bayes_factor(tmp_path, healthy, lead, words):
    x, tempering = healthy
    paths = [
        ladder_file(
            tmp_path / f"{k}.h5",
            x,
            {**tempering, "tempered_term": tempering["tempered_term"] - k * lead},
            model={"name": "plugin", "k": k},
        )
        for k in (0, 1)
    ]
    assert words in summary(*paths)["verdict"]
