"""The tables of `mmhmc export`, against NumPy."""

import csv
import io

import numpy as np
import pytest
from forge import forge
from harness import mmhmc
from scipy.special import ndtr
from scipy.stats import ortho_group

NAMES = ["=1+1", "<script>", 'say "a, b"', "'quoted", " @x", "-", "é\nf", "plain"]
WRITTEN = ["'=1+1", "<script>", 'say "a, b"', "''quoted", "' @x", "'-", "é\nf", "plain"]


def table(*arguments):
    return list(csv.DictReader(io.StringIO(mmhmc("export", *arguments).stdout)))


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


def network_file(path, u, eigenvalues):
    rng = np.random.default_rng(1)
    network = np.triu(rng.integers(-1, 2, size=(8, 8), dtype=np.int8), 1)
    network += network.T - np.eye(8, dtype=np.int8)
    posterior = {"eigenvalues": eigenvalues, "U": u, "intercept": rng.normal(size=u.shape[:2])}
    forge(
        path,
        posterior,
        model={"name": "eigenmodel"},
        groups={"observed_data": {"network": network}},
        labels={"U": NAMES},
    )
    return posterior, network


@pytest.fixture(scope="module")
def network_run(tmp_path_factory):
    rng = np.random.default_rng(2)
    path = tmp_path_factory.mktemp("export") / "out.h5"
    u = np.linalg.qr(rng.normal(size=(2, 30, 8, 3)))[0]
    return path, *network_file(path, u, -np.sort(4 * rng.normal(size=(2, 30, 3))))


def test_draws_keep_every_bit(network_run):
    path, posterior, _ = network_run
    rows = table("draws", path)
    assert list(rows[0]) == ["chain", "draw", *(f"eigenvalues[{k}]" for k in range(3)), "intercept"]
    assert np.array_equal(column(rows, "intercept"), posterior["intercept"].ravel())
    rows = table("draws", path, "--var", "U", "--thin", 7)
    assert np.array_equal(column(rows, "U[=1+1, 2]"), posterior["U"][:, ::7, 0, 2].ravel())
    assert [(row["chain"], row["draw"]) for row in rows[4:6]] == [("0", "28"), ("1", "0")]


def test_pairs_average_the_probit_over_draws(network_run):
    path, posterior, network = network_run
    u = posterior["U"]
    eta = np.einsum("cdik,cdk,cdjk->cdij", u, posterior["eigenvalues"], u)
    expected = ndtr(eta + posterior["intercept"][..., None, None]).mean(axis=(0, 1))
    upper = np.triu_indices(8, 1)
    rows = table("pairs", path)
    assert column(rows, "probability") == pytest.approx(expected[upper], rel=1e-5)
    assert [(row["node"], row["other_node"], row["observed"]) for row in rows] == [
        (WRITTEN[i], WRITTEN[j], ["0", "1", "NA"][network[i, j]])
        for i, j in zip(*upper, strict=True)
    ]
    absent = [row for row in rows if row["observed"] != "1"]
    absent.sort(key=lambda row: -float(row["probability"]))
    assert table("predictions", path) == absent
    assert table("predictions", path, "--top", 3) == absent[:3]


def test_edges_are_those_observed(network_run):
    path, _, network = network_run
    assert [(row["node"], row["other_node"]) for row in table("edges", path)] == [
        (WRITTEN[i], WRITTEN[j]) for i, j in np.argwhere(np.triu(network > 0))
    ]


def test_positions_undo_turns_and_reflections(tmp_path):
    rng = np.random.default_rng(3)
    frame = np.linalg.qr(rng.normal(size=(8, 4)))[0]
    u = np.tile(frame, (1, 200, 1, 1)) * rng.choice([-1, 1], size=(1, 200, 1, 4))
    u[..., :2] = u[..., :2] @ ortho_group.rvs(2, size=200, random_state=rng)
    eigenvalues = np.tile([9.0, 9.0, -1.0, -16.0], (1, 200, 1))
    eigenvalues[0, :50] = [50, 40, 30, -1]
    network_file(tmp_path / "out.h5", u, eigenvalues)

    rows = table("positions", tmp_path / "out.h5")
    z, signs = (column(rows, name).reshape(8, 4) for name in ("mean", "sign"))
    assert (z * signs) @ z.T == pytest.approx(frame * eigenvalues[0, -1] @ frame.T, abs=1e-4)
    assert z.T @ z == pytest.approx(np.diag([9, 9, 1, 16]), abs=1e-4)
    assert column(rows, "sd").max() < 1e-9
    assert "150 of 200 draws" in mmhmc("export", "positions", tmp_path / "out.h5").stderr


def test_a_table_from_a_doubtful_run_comes_with_a_warning(network_run):
    assert "not been shown to converge" in mmhmc("export", "pairs", network_run[0]).stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["nodes"], "no table 'nodes'"),
        (["pairs"], "the eigenmodel's"),
        (["pairs", "--var", "x"], "only to draws"),
        (["draws", "--top", 1], "only to predictions"),
        (["draws", "--thin", 0], "1 or more"),
        (["draws", "--var", "y"], "no variable 'y'"),
        (["draws", "--rung", 1], "no rung 1"),
    ],
)
def test_a_bad_request_prints_no_table(tmp_path, arguments, words):
    path = forge(tmp_path / "out.h5", {"x": np.zeros((1, 5))})
    done = mmhmc("export", *arguments, path, status=2)
    assert words in done.stderr
    assert done.stdout == ""
