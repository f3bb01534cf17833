"""mmhmc.sample and its companions: files, errors, Ctrl-C, and Python's objects as input."""

import os
import signal
import subprocess
import sys

import mmhmc as m
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from estimates import read
from harness import ROOT, run

pytestmark = pytest.mark.usefixtures("python_package")
SHORT = {"tempering.temperatures": 2, "run.warmup": 30, "run.draws": 20}
LABELS = ['a "b"', "ü, \\n", "%s */"]


def labelled(y=(1, 2, 3), name="means"):
    model = m.Model(name)
    group = model.axis("group", LABELS)
    mean = model.real("mean", group, lower=-5, upper=[5, 6, 7])
    model.log_likelihood(m.normal(model.data("y", y, group), mean, np.array([1, 2, 0.5])))
    return model


def sample(model, output, settings=None, **options):
    return m.sample(model, output, **{"ranks": 1, "config": SHORT | (settings or {}), **options})


def test_labels_and_data_reach_the_file(tmp_path):
    output = sample(labelled(), tmp_path / "a b.h5", ranks=2)
    assert [path.name for path in tmp_path.iterdir()] == ["a b.h5"]
    with xr.open_dataset(output, group="posterior") as posterior:
        assert list(posterior["mean"].coords["group"].values) == LABELS
    with xr.open_dataset(output, group="observed_data") as data:
        assert data["y"].sel(group=LABELS[1]) == 2
        assert [1, 2, 0.5] in [list(x.values) for x in data.values()]
    assert "Verdict" in repr(m.summary(output))
    assert "mean[%s */]" in m.report(output).read_text()


def test_a_compiled_model_runs_alone_and_gives_the_same_draws(tmp_path):
    config = labelled().compile(tmp_path / "model.so", SHORT)
    run(config, tmp_path / "by_config.h5", ranks=2)
    bare = {"model": {"name": "plugin", "library": "model.so"}}
    run(bare, tmp_path / "bare.h5", SHORT)
    expected = read(sample(labelled(), tmp_path / "sampled.h5"), "posterior/mean")
    for name in ("by_config.h5", "bare.h5"):
        np.testing.assert_array_equal(read(tmp_path / name, "posterior/mean"), expected)
    needed = subprocess.run(["ldd", tmp_path / "model.so"], capture_output=True, check=True)
    assert b"python" not in needed.stdout


def test_a_users_config_is_not_overwritten(tmp_path):
    (tmp_path / "model.yaml").write_text("mine")
    with pytest.warns(UserWarning, match="your own file"):
        labelled().compile(tmp_path / "model.so")
    assert (tmp_path / "model.yaml").read_text() == "mine"


def test_a_run_is_extended_but_not_taken_for_another_models(tmp_path):
    output = sample(labelled(), tmp_path / "out.h5")
    sample(labelled(), output, {"run.draws": 30})
    saved = output.read_bytes()
    with pytest.raises(m.Error, match=r"(?s)force=True.*python_model"):
        sample(labelled((1, 2, 4)), output, {"run.draws": 30})
    assert output.read_bytes() == saved
    assert read(output, "posterior/mean").shape == (1, 30, 3)
    other = sample(labelled(), tmp_path / "other.h5", {"run.draws": 30, "run.seed": 2})
    assert m.summary(output, other)["chains"] == 2
    assert read(sample(labelled((1, 2, 4)), output, force=True), "observed_data/y")[2] == 4


@pytest.mark.parametrize("ranks", [1, 2])
def test_bad_input_raises_the_programs_message(tmp_path, ranks):
    with pytest.raises(m.Error) as caught:
        sample(labelled(), tmp_path / "out.h5", {"run.drwas": 5}, ranks=ranks)
    assert str(caught.value) == "run.drwas: unknown key; did you mean run.draws?"
    assert caught.value.status == 2
    assert list(tmp_path.iterdir()) == []


def test_ctrl_c_saves_and_the_same_call_goes_on(tmp_path):
    """The script takes itself for a notebook's kernel, and so shows the bar on a pipe."""
    script = (
        "import sys, mmhmc; sys.modules['ipykernel'] = sys; "
        "mmhmc.sample({'name': 'torus', 'major_radius': 2, 'minor_radius': 1}, 'out.h5', ranks=2, "
        "config={'tempering.temperatures': 2, 'run.warmup': 30, 'run.draws': 10**7})"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(ROOT / "python")},
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),  # noqa: PLW1509
        start_new_session=True,
    ) as python:
        shown = b""
        while b"% draw " not in shown and python.poll() is None:
            shown += python.stderr.read1()
        os.killpg(python.pid, signal.SIGINT)
        shown += python.stderr.read()
    assert b"\r[" in shown
    assert b"\033" not in shown
    assert shown.endswith(b"KeyboardInterrupt: stopped; the same call goes on from here\n")
    assert [path.name for path in tmp_path.iterdir()] == ["out.h5.run"]

    torus = {"name": "torus", "major_radius": 2, "minor_radius": 1}
    longer = {"run.draws": m.summary(tmp_path / "out.h5")["draws"] + 10}
    resumed = read(sample(torus, tmp_path / "out.h5", longer), "posterior/x")
    whole = read(sample(torus, tmp_path / "whole.h5"), "posterior/x")
    np.testing.assert_array_equal(resumed[:, :20], whole)


def test_every_form_of_a_network_is_the_same_network(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = nx.karate_club_graph()
    graph.add_node(34)
    matrix = nx.to_numpy_array(graph, weight=None)
    np.savetxt("relative.csv", matrix, "%d", ",")
    edges = nx.to_pandas_edgelist(graph)[["source", "target"]].sample(frac=1, random_state=1)
    forms = [
        {"network": graph},
        {"network": graph, "threshold": 1},
        {"network": matrix.astype(bool)},
        {"network": nx.to_scipy_sparse_array(graph, weight=None)},
        {"network": pd.DataFrame(matrix)},
        {"network": nx.to_pandas_adjacency(nx.relabel_nodes(graph, "#{}".format), weight=None)},
        {"network": edges, "nodes": range(35)},
        {"network": nx.DiGraph([*graph.edges]), "symmetrise": "either", "nodes": np.arange(35)},
        {"network": "relative.csv"},
    ]
    for form in forms:
        output = sample({"name": "eigenmodel", **form}, "out.h5", {"run.warmup": 0}, force=True)
        np.testing.assert_array_equal(read(output, "observed_data/network") == 1, matrix == 1)
    with pytest.raises(m.Error, match="directed"):
        m.check({"name": "eigenmodel", "network": nx.DiGraph([(0, 1), (1, 2)])})


def test_other_models_take_arrays_and_frames():
    games = pd.DataFrame({"Ann": [1, 0], "Bo": [0, None], "Cy": [None, 1]}, index=[7, 3])
    assert "3 players" in m.check({"name": "team_skill", "games": games})
    assert "3 coordinates" in m.check({"name": "bingham_vmf", "A": np.eye(3), "b": np.ones(3)})


def test_covariates_are_matched_to_their_nodes(tmp_path):
    """The graph's nodes, and the frame's rows, are not in the order of their numbers."""
    order, rng = [3, 0, 5, 1, 4, 2], np.random.default_rng(1)
    graph = nx.Graph()
    graph.add_nodes_from((node, {"age": 20 + node**2}) for node in order)
    graph.add_edges_from([(0, 1), (1, 2), (2, 3), (3, 5), (0, 5), (4, 5)])
    ages = pd.DataFrame({"age": 20 + np.arange(6) ** 2})
    gaps = rng.uniform(size=(6, 6))
    gaps += gaps.T
    labelled_gaps = pd.DataFrame(gaps).iloc[order, order]
    forms = [
        (graph, {"gap": gaps[np.ix_(order, order)]}, {}),
        (graph, {"gap": labelled_gaps}, {"node_covariates": ages}),
        (graph, {"gap": pd.DataFrame(gaps)}, {}),
        (graph, {"gap": nx.from_numpy_array(gaps)}, {}),
        (nx.to_numpy_array(graph, range(6)), {"gap": gaps}, {"node_covariates": ages[::-1]}),
        (nx.to_scipy_sparse_array(graph, range(6)), {"gap": gaps}, {"node_covariates": ages}),
    ]
    # The density at a given state depends on the data, and not on the order of the nodes.
    one_step = {
        "tempering.temperatures": 1,
        "run.warmup": 0,
        "run.draws": 1,
        "run.init": [0.3, 0.02, -1],
    }
    one_step["sampler"] = {"step_size": 1e-12, "steps": 1}
    densities = []
    for network, pairs, more in forms:
        model = {"name": "eigenmodel", "network": network, "rank": 0, "terms": ["sum(age)"]}
        model |= {"pair_covariates": pairs} | more
        output = sample(model, tmp_path / "out.h5", one_step, force=True)
        densities.append(read(output, "sample_stats/lp")[0, 0])
    np.testing.assert_allclose(densities, densities[0], 1e-7)
