"""Networks too large for a matrix: drawn, read, held out, stored and read back."""

import json
import shutil
import subprocess

import h5py
import mmhmc as m
import numpy as np
import pytest
from estimates import LIMIT
from harness import mmhmc, run
from scipy.sparse import eye_array
from scipy.special import ndtr
from test_python_and_r import LARGE_EXAMPLES, assert_opens_everywhere

NODES = 5001
FEW_STEPS = {"run.warmup": 0, "run.draws": 4, "sampler.steps": 1, "sampler.step_size": 1e-5}


def listed(path, name):
    """{(earlier node, later node): level}"""
    with h5py.File(path) as file:
        data = file["observed_data"]
        assert name not in data
        i, j, levels = (
            data[f"{name}_{end}"][()].tolist() for end in ("node", "other_node", "level")
        )
    ties = dict(zip(zip(i, j, strict=True), levels, strict=True))
    assert len(ties) == len(levels)
    return ties


@pytest.fixture(scope="module")
def ties():
    """A ring, and chords that are edges of two levels or unobserved."""
    rng = np.random.default_rng(1)
    chords = np.sort(rng.choice(NODES, (60_000, 2)))
    found = {(i, j): int(rng.choice([-1, 1, 2])) for i, j in chords.tolist() if i != j}
    return found | {(i, i + 1): 1 for i in range(NODES - 1)}


@pytest.fixture(scope="module")
def config(ties, tmp_path_factory):
    folder = tmp_path_factory.mktemp("large")
    rows = (f"p{i},p{j},{'NA' if level < 0 else level}\n" for (i, j), level in ties.items())
    (folder / "edges.csv").write_text("source,target,weight\n" + "".join(rows))
    (folder / "nodes.txt").write_text("".join(f"p{i}\n" for i in range(NODES)))
    model = {"name": "eigenmodel", "network": "edges.csv", "nodes": "nodes.txt", "rank": 0}
    (folder / "run.yaml").write_text(json.dumps({"model": model | {"ties": "ordinal"}}))
    return folder / "run.yaml"


@pytest.fixture(scope="module")
def output(config):
    run(config, config.with_name("large.h5"), FEW_STEPS | {"run.draws": 2})
    run(config, config.with_name("large.h5"), FEW_STEPS, "--resume")
    return config.with_name("large.h5")


def test_the_output_lists_the_pairs(ties, output):
    assert listed(output, "network") == ties
    assert output.stat().st_size < NODES**2 / 10
    assert_opens_everywhere(output)


@pytest.mark.parametrize(("language", "code"), LARGE_EXAMPLES, ids=["arviz", "r"])
def test_the_examples_in_the_docs(ties, output, monkeypatch, language, code):
    monkeypatch.chdir(output.parent)
    if language == "python":
        names = {}
        exec(code, names)
        found = [(i, j) for i, j in zip(*names["adjacency"].nonzero(), strict=True) if i < j]
    else:
        if not shutil.which("Rscript"):
            pytest.skip("R is not installed")
        script = f"{code}\ncat(rbind(edges$from, edges$to))"
        printed = subprocess.check_output(["Rscript", "-"], input=script, text=True)
        found = map(tuple, np.array(printed.replace("p", "").split(), int).reshape(-1, 2))
    assert set(found) == {pair for pair, level in ties.items() if level > 0}


def test_runs_pool_wherever_the_network_lies(config, output, tmp_path):
    moved = shutil.copy(config.with_name("edges.csv"), tmp_path)
    run(config, tmp_path / "other.h5", FEW_STEPS | {"model.network": moved, "run.seed": 2})
    exported = mmhmc("export", "draws", output, tmp_path / "other.h5", "--var", "intercept")
    assert len(exported.stdout.splitlines()) == 1 + 2 * FEW_STEPS["run.draws"]


@pytest.mark.parametrize(
    ("name", "value"), [("network_node", NODES), ("network_other_node", -1), ("network_level", 3)]
)
def test_a_damaged_list_is_refused(output, tmp_path, name, value):
    damaged = shutil.copy(output, tmp_path)
    with h5py.File(damaged, "r+") as file:
        file["observed_data"][name][7] = value
    assert f"{name} is missing" in mmhmc("export", "predictions", damaged, status=2).stderr


@pytest.mark.usefixtures("python_package")
def test_python_passes_a_sparse_matrix_without_filling_it(tmp_path):
    n = 100_000
    model = {"name": "eigenmodel", "network": eye_array(n, k=n - 500), "rank": 0}
    settings = FEW_STEPS | {"tempering.temperatures": 1}
    output = m.sample(model, tmp_path / "out.h5", ranks=1, config=settings, quiet=True)
    assert listed(output, "network") == {(i, n - 500 + i): 1 for i in range(500)}
    with pytest.raises(m.Error, match="pair_covariates: a matrix may have 25,000,000 entries"):
        m.check(model | {"pair_covariates": {"x": eye_array(n)}})


def test_folds_are_equal_shares_of_the_edges_and_of_the_other_pairs(ties, config, tmp_path):
    pairs = 200_000
    flags = ["--folds", 2, "--pairs", pairs, "--json", "-o", tmp_path]
    for key, value in FEW_STEPS.items():
        flags += ["--set", f"{key}={value}"]
    scores = json.loads(mmhmc("cross-validate", config, *flags).stdout)["folds"]
    folds = [listed(tmp_path / f"fold-{k}.h5", "held_out") for k in (1, 2)]
    assert not folds[0].keys() & folds[1].keys()
    levels = np.array(list(ties.values()))
    observed = NODES * (NODES - 1) // 2 - (levels < 0).sum()
    totals = np.bincount(levels[levels > 0])
    totals[0] = observed - totals.sum()
    for k, (hidden, score) in enumerate(zip(folds, scores, strict=True), 1):
        assert all(ties.get(pair, 0) == level >= 0 for pair, level in hidden.items())
        assert listed(tmp_path / f"fold-{k}.h5", "network") == ties | dict.fromkeys(hidden, -1)
        counts, expected = np.bincount(list(hidden.values())), totals * pairs / observed
        assert np.all(abs(counts - expected) < LIMIT * expected**0.5)
        assert (score["pairs"], score["edges"]) == (len(hidden), counts[1:].sum())
        ends = np.ravel(list(hidden))
        assert abs(ends.mean() - (NODES - 1) / 2) < LIMIT * ends.std() / len(ends) ** 0.5


def test_a_simulated_edge_list_follows_the_model(tmp_path):
    n, degree = 10_001, 20
    flags = ["--eigenvalues", "2000,-1500", "--hubs", 0.3, "--node-effect-sd", 0.3]
    flags += ["--thresholds", 0.4, "--degree", degree, "--truth", tmp_path / "truth.json"]
    lines = mmhmc("simulate", "-n", n, *flags).stdout.splitlines()
    assert lines[0] == "source,target,weight"
    table = np.loadtxt(lines[1:], int, delimiter=",")
    assert set(table[:, :2].ravel()) == set(range(1, n + 1))
    truth = json.loads((tmp_path / "truth.json").read_text())
    u, effects = np.array(truth["U"]), np.array(truth["node_effects"])
    # Hubs, leaves and those between are found in different ways, so each is counted apart.
    order = np.argsort(effects + u**2 @ np.abs(truth["eigenvalues"]) / 2)
    for group in order[:300], order[n // 2 :][:300], order[-100:]:
        eta = (u[group] * truth["eigenvalues"]) @ u.T + effects[group, None] + effects
        eta[np.arange(len(group)), group] = -np.inf
        for level, threshold in (1, 0), (2, 0.4):
            expected = ndtr(truth["intercept"] + eta - threshold).sum()
            found = np.isin(table[table[:, 2] >= level, :2] - 1, group).sum()
            assert abs(found - expected) < LIMIT * (2 * expected) ** 0.5
    edges = n * degree / 2
    assert abs((table[:, 2] > 0).sum() - edges) < LIMIT * (2 * edges) ** 0.5
