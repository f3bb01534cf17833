"""The eigenmodel with covariates, node effects and ordinal ties, and what is made of its draws."""

import csv
import json

import h5py
import numpy as np
import pytest
from estimates import LIMIT, assert_evidence, assert_mean, draws_of, read
from harness import mmhmc, overrides, reference, run, summary
from scipy.special import ndtr
from scipy.stats import mannwhitneyu

NODES = 60
TERMS = ["same(sex)", "sum(born)", "difference(born)", "product(charm)"]
COEFFICIENTS = [-4e-4, 0.6, 0.04, -0.05, 0.3]
UPPER = np.triu_indices(NODES, 1)


def with_gaps(ties):
    return [[None if tie < 0 else tie for tie in row] for row in ties]


@pytest.mark.parametrize(
    ("path", "metric"),
    [("modes", "auto"), ("reference", "auto"), ("power", "auto"), ("reference", "diagonal")],
)
@pytest.mark.parametrize("ties", ["binary", "ordinal"])
def test_a_small_study_has_the_posterior_of_importance_sampling(ties, path, metric, tmp_path):
    case = reference("regression.json")[ties]
    model = {
        "name": "eigenmodel",
        "network": with_gaps(case["ties"]),
        "ties": ties,
        "rank": 1,
        "node_effects": True,
        "pair_covariates": {"x": case["covariate"]},
        "intercept_variance": 1,
        "coefficient_variance": 1,
    }
    output = tmp_path / "out.h5"
    settings = {"tempering.temperatures": "auto", "tempering.path": path, "run.draws": 10000}
    run({"model": model, "sampler": {"metric": metric}}, output, settings)
    names = ["eigenvalues", "intercept", "coefficients", "node_effect_sd", "node_effects"]
    names += ["thresholds"] * (ties == "ordinal")
    draws = np.column_stack([draws_of(output, name)[:, 0] for name in names])
    mean, sd, size = np.array(case["mean"]), np.array(case["sd"]), case["effective_size"]
    assert_mean(draws, mean, sd / size**0.5)
    assert_mean((draws - mean) ** 2, sd**2, 2 * sd**2 / size**0.5)
    assert_evidence(summary(output), case["log_evidence"], size**-0.5)


def write_matrix(path, names, values):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([["", *names], *zip(names, *values.T, strict=True)])


class Study:
    """A simulated network with every part, in awkward units, and its fit."""

    def __init__(self, folder):
        rng = np.random.default_rng(1)
        self.names = [f"pupil {k}" for k in range(NODES)]
        sex, born = rng.choice(["f", "m"], NODES), rng.integers(1990, 2010, NODES)
        charm, homes = rng.normal(size=NODES), rng.uniform(0, 3000, NODES)
        distance = np.abs(np.subtract.outer(homes, homes))
        self.covariates = np.array(
            [
                distance,
                np.equal.outer(sex, sex),
                np.add.outer(born, born),
                np.abs(np.subtract.outer(born, born)),
                np.outer(charm, charm),
            ]
        )
        # Both files have their own order of the nodes.
        write_matrix(folder / "distance.csv", self.names[::-1], distance[::-1, ::-1])
        rows = sorted(zip(self.names, sex, born, charm, strict=True))
        with (folder / "people.csv").open("w", newline="") as file:
            csv.writer(file).writerows([["name", "sex", "born", "charm"], *rows])
        pattern = np.ones((NODES, NODES), object)
        pattern[0, 1:9] = pattern[1:9, 0] = "NA"
        pattern[2, 3] = pattern[3, 2] = 0
        write_matrix(folder / "ties.csv", self.names, pattern)
        self.model = {
            "name": "eigenmodel",
            "network": str(folder / "ties.csv"),
            "ties": "ordinal",
            "rank": 1,
            "node_effects": True,
            "pair_covariates": {"distance": str(folder / "distance.csv")},
            "node_covariates": str(folder / "people.csv"),
            "terms": TERMS,
            "eigenvalue_variance": 40**2,
            "intercept_variance": 200**2,
        }
        self.config = folder / "study.yaml"
        self.config.write_text(json.dumps({"model": self.model}))
        mmhmc(
            *("simulate", "--config", self.config, "--eigenvalues", 40, "--degree", 18),
            *("--coefficients", ",".join(map(str, COEFFICIENTS)), "--node-effect-sd", 0.4),
            *("--thresholds", "0.5,1.2", "--truth", folder / "truth.json"),
            *("-o", folder / "ties.csv", "--force"),
        )
        self.truth = json.loads((folder / "truth.json").read_text())
        self.output = folder / "out.h5"
        run(self.config, self.output, {"run.warmup": 500, "run.draws": 1000})
        self.ties = read(self.output, "observed_data/network")

    def predictors(self, output):
        """(draw, node, node)"""
        with h5py.File(output) as file:
            draws = {name: dataset[0] for name, dataset in file["posterior"].items()}
        effects = draws["node_effects"]
        return (
            draws["intercept"][:, None, None]
            + np.tensordot(draws["coefficients"], self.covariates, 1)
            + effects[:, :, None]
            + effects[:, None, :]
            + np.einsum("dik,dk,djk->dij", draws["U"], draws["eigenvalues"], draws["U"])
        )


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("study"))


def test_the_truth_is_recovered_in_the_units_of_the_data(study):
    assert study.truth["coefficients"] == COEFFICIENTS
    assert (study.ties[0, :9] == -1).all()
    for name in ("eigenvalues", "intercept", "coefficients", "node_effect_sd", "thresholds"):
        draws = draws_of(study.output, name)
        assert np.all(np.abs(draws.mean(axis=0) - study.truth[name]) < LIMIT * draws.std(axis=0))
    assert np.all(draws_of(study.output, "coefficients").std(axis=0) < np.abs(COEFFICIENTS) / 2)
    variables = summary(study.output)["variables"]
    assert [name for name in variables if name.startswith("coefficients")] == [
        f"coefficients[{name}]" for name in ["distance", *TERMS]
    ]
    assert min(estimate["ess_bulk"] for estimate in variables.values()) > 100


def test_the_gradients_are_those_of_the_density(study):
    assert "agree with finite differences" in mmhmc("check", study.config).stdout


def test_the_text_folds_the_node_effects(study):
    text = mmhmc("summary", study.output).stdout
    assert "coefficients[same(sex)]" in text
    assert "\nnode_effects[" not in text
    assert "node_effects[pupil 7]" in mmhmc("summary", study.output, "--var", "node_effects").stdout


def test_pairs_are_predicted_from_every_part(study):
    rows = list(csv.DictReader(mmhmc("export", "pairs", study.output).stdout.splitlines()))
    eta = study.predictors(study.output)[:, UPPER[0], UPPER[1]]
    edges = ndtr(eta).mean(axis=0)
    higher = sum(ndtr(eta - t[:, None]) for t in draws_of(study.output, "thresholds").T)
    assert [row["observed"] for row in rows] == [
        str(k).replace("-1", "NA") for k in study.ties[UPPER]
    ]
    for column, expected in {
        "probability": edges,
        "mean_level": edges + higher.mean(axis=0),
    }.items():
        np.testing.assert_allclose([float(row[column]) for row in rows], expected, 1e-5)


def network_statistics(edges):
    edges = edges.astype(int)
    degrees, shared = edges.sum(axis=0), (edges @ edges)[np.triu(edges) > 0]
    return {
        "edges": len(shared),
        "degree_sd": degrees.std(),
        "transitivity": 2 * shared.sum() / (degrees @ (degrees - 1)),
        "mean_shared_partners": shared.mean(),
        "shared_partners[5-8]": ((shared >= 5) & (shared <= 8)).sum(),
    }


def test_the_fit_is_checked_against_the_posterior_predictive(study):
    fit = summary(study.output)["fit"]
    eta = study.predictors(study.output)
    drawn = np.triu(eta > np.random.default_rng(1).normal(size=eta.shape), 1) & (study.ties >= 0)
    replicates = [network_statistics(edges | edges.T) for edges in drawn]
    for name, observed in network_statistics(study.ties > 0).items():
        assert fit[name]["observed"] == pytest.approx(observed)
        values = np.array([replicate[name] for replicate in replicates])
        for key, share in {"q5": 0.05, "median": 0.5, "q95": 0.95}.items():
            allowed = LIMIT * (share * (1 - share) * (1 / 333 + 1 / 1000)) ** 0.5
            assert np.mean(values < fit[name][key]) - allowed < share
            assert np.mean(values <= fit[name][key]) + allowed > share
    table = csv.DictReader(mmhmc("export", "fit", study.output).stdout.splitlines())
    assert [row["statistic"] for row in table] == list(fit)


def test_a_model_without_the_structure_fails_the_check(study, tmp_path):
    model = {key: study.model[key] for key in ("name", "network", "ties")}
    output = tmp_path / "out.h5"
    run({"model": {**model, "rank": 0}}, output)
    result = summary(output)
    assert result["fit"]["transitivity"]["above"] == 0
    assert result["converged"]
    assert result["modes"] == []
    assert "rank 0 has no latent" in mmhmc("export", "positions", output, status=2).stderr
    labels = [item["label"] for item in summary(output, study.output)["comparison"]]
    assert "covariates: distance + same(sex) + sum(born)" in labels[1]


def test_runs_on_other_values_of_a_covariate_are_not_pooled(study, tmp_path):
    short = {"run.warmup": 20, "run.draws": 20, "run.seed": 2}
    for name, factor in {"moved": 1, "doubled": 2}.items():
        write_matrix(tmp_path / f"{name}.csv", study.names, factor * study.covariates[0])
        moved = {"model.pair_covariates.distance": str(tmp_path / f"{name}.csv")}
        run(study.config, tmp_path / f"{name}.h5", {**short, **moved})
    assert summary(study.output, tmp_path / "moved.h5")["chains"] == 2
    refusal = mmhmc("summary", study.output, tmp_path / "doubled.h5", status=2).stderr
    assert "different values" in refusal


def test_cross_validation_hides_each_pair_once_and_scores_it(study, tmp_path):
    flags = ["-o", tmp_path / "folds", *overrides({"run.warmup": 150, "run.draws": 100})]
    result = json.loads(mmhmc("cross-validate", study.config, *flags, "--json").stdout)
    times_hidden = 0
    for number, scores in enumerate(result["folds"], 1):
        output = tmp_path / "folds" / f"fold-{number}.h5"
        seen = read(output, "observed_data/network")
        hidden = np.triu((seen < 0) & (study.ties >= 0))
        times_hidden += hidden
        eta, levels = study.predictors(output)[:, hidden], study.ties[hidden]
        degrees = (seen > 0).sum(axis=0)
        ratings = {"auc": ndtr(eta).mean(axis=0), "degree_auc": np.outer(degrees, degrees)[hidden]}
        for name, rating in ratings.items():
            edges, others = rating[levels > 0], rating[levels == 0]
            wins = mannwhitneyu(edges, others).statistic
            assert scores[name] == pytest.approx(wins / (len(edges) * len(others)))
        cuts = np.array([[-np.inf, 0, *t, np.inf] for t in draws_of(output, "thresholds")])
        chances = ndtr(cuts[:, levels + 1] - eta) - ndtr(cuts[:, levels] - eta)
        assert scores["log_score"] == pytest.approx(np.log(chances.mean(axis=0)).sum())
    np.testing.assert_array_equal(times_hidden, np.triu(study.ties >= 0))
    assert np.ptp([fold["edges"] for fold in result["folds"]]) <= 1
    assert result["mean"]["gain"] > 2 * result["error"]["gain"]

    assert "exists" in mmhmc("cross-validate", study.config, *flags, status=2).stderr
    again = mmhmc("cross-validate", study.config, *flags, "--resume", ranks=2).stdout
    assert f"{result['mean']['auc']:.3f}" in again


@pytest.mark.parametrize("spread", [0, 1.5])
def test_node_effects_mix_whatever_their_spread(spread, tmp_path):
    options = ["-n", 150, "--rank", 0, "--degree", 15, "--node-effect-sd", spread]
    mmhmc("simulate", *options, "-o", tmp_path / "y.csv")
    model = {"name": "eigenmodel", "network": "y.csv", "rank": 0, "node_effects": True}
    run({"model": model}, tmp_path / "out.h5", {"run.draws": 2000})
    result = summary(tmp_path / "out.h5")
    found = result["variables"]["node_effect_sd"]
    assert abs(found["mean"] - spread) < LIMIT * found["sd"]
    assert min(estimate["ess_bulk"] for estimate in result["variables"].values()) > 200
    assert result["transitions"]["diverging"] == 0


PEOPLE = """name,sex,age,twice,year,height
a,f,20,41,2020,
b,m,31,63,2020,170
c,f,25,51,2020,180
d,m,47,95,2020,165
e,f,33,67,2020,150
"""


@pytest.fixture
def small_study(tmp_path):
    (tmp_path / "people.csv").write_text(PEOPLE)
    (tmp_path / "ties.csv").write_text("from,to\na,b\nb,c\nc,d\nb,d\nd,e\n")
    (tmp_path / "km.csv").write_text("from,to,km\na,b,3\na,c,4\na,d,1\na,e,2\nb,c,9\nd,e,5\n")
    model = {"name": "eigenmodel", "network": "ties.csv", "node_covariates": "people.csv"}
    (tmp_path / "run.yaml").write_text(json.dumps({"model": model}))
    return tmp_path / "run.yaml"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"terms": ["sum(height)"]}, "sum(height) has no value for the node 'a'"),
        ({"pair_covariates": {"km": "km.csv"}}, "km has no value for the pair 'b' and 'd'"),
        ({"terms": ["same(sex)", "sum(year)"]}, "sum(year) is constant"),
        ({"terms": ["sum(age)", "same(sex)", "sum(twice)"]}, "(twice) is collinear with sum(age),"),
        ({"terms": ["sum(sex)"]}, "needs numbers"),
        ({"terms": ["sum(aeg)"]}, "the nearest is 'age'"),
        ({"terms": ["mean(age)"]}, "is no term"),
        ({"terms": ["sum(age)", "sum( age )"]}, "given twice"),
        ({"terms": ["sum(age)"], "node_covariates": None}, "give one as model.node_covariates"),
        ({"holdout": {"fold": 1, "folds": 6}}, "each of 6 folds needs"),
    ],
)
def test_a_bad_study_is_refused_by_name(keys, cause, small_study):
    flags = overrides({f"model.{key}": value for key, value in keys.items()})
    done = mmhmc("check", small_study, *flags, status=2, cwd=small_study.parent)
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"intercept_variance": 100}, "sum(born) has the mean"),
        ({"coefficient_variance": 0.01}, "same(sex) spans only 1,"),
    ],
)
def test_units_that_a_prior_holds_back_earn_a_warning(keys, warning, study):
    assert "holds its effect" not in mmhmc("check", study.config).stdout
    flags = overrides({f"model.{key}": value for key, value in keys.items()})
    assert warning in mmhmc("check", study.config, *flags).stdout


def test_pairs_that_lack_a_value_can_be_left_out(small_study, tmp_path):
    settings = {"model.terms": ["sum(height)"], "model.missing_covariates": "unobserved"}
    output = tmp_path / "out.h5"
    done = run(small_study, output, {**settings, "model.rank": 0, "run.draws": 50})
    assert "left out 4 pairs, with 1 edge, for want of sum(height)" in done.stderr
    assert "a,b,NA,NA\n" in mmhmc("export", "pairs", output).stdout
    assert "\na," not in mmhmc("export", "predictions", output).stdout


@pytest.mark.parametrize(("variance", "is_noted"), [(60, True), (3600, False)])
def test_a_prior_that_shrinks_hard_is_noted(variance, is_noted, tmp_path):
    options = ["-n", 60, "--eigenvalues", 100, "--intercept", 0]
    mmhmc("simulate", *options, "-o", tmp_path / "y.csv")
    model = {"name": "eigenmodel", "network": "y.csv", "rank": 1, "eigenvalue_variance": variance}
    run({"model": model}, tmp_path / "out.h5", {"run.warmup": 200, "run.draws": 200})
    assert any("shrinks" in note for note in summary(tmp_path / "out.h5")["notes"]) == is_noted
