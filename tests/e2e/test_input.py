"""What the commands make of users' files. tests/input has the forms one by one."""

import csv
import gzip
import html
import json
import re
import resource
import subprocess

import h5py
import numpy as np
import pytest
from estimates import read
from harness import ROOT, command, mmhmc, overrides, real_data, run, summary
from scipy.sparse.csgraph import connected_components

SHORT = {"run": {"warmup": 20, "draws": 10}}
NAMES = ["NA", "1e5", "Zoë", "heat shock", 'a "b", c']
EDGES = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4)]
TORUS = ROOT / "configs" / "torus.yaml"


def sample(folder, name, network, **keys):
    output = folder / f"{name}.h5"
    done = run({"model": {"name": "eigenmodel", "network": str(network), **keys}}, output, SHORT)
    return output, done.stderr


def assert_same_draws(one, other):
    for name in ["posterior/U", "posterior/eigenvalues", "posterior/intercept", "sample_stats/lp"]:
        np.testing.assert_array_equal(read(one, name), read(other, name))
    assert np.ptp(read(one, "posterior/intercept")) > 0


def save(path, rows, encoding="utf-8", **dialect):
    with (gzip.open if path.suffix == ".gz" else open)(path, "wt", encoding=encoding) as file:
        csv.writer(file, **dialect).writerows(rows)
    return path


def network_config(folder, text, keys=""):
    (folder / "my network.csv").write_text(text)
    config = folder / "config.yaml"
    config.write_text(f"model: {{name: eigenmodel, network: my network.csv, {keys}}}\n")
    return config


def test_the_largest_component_of_hoffs_file_is_the_protein_network(tmp_path):
    whole, said = sample(tmp_path, "whole", real_data("hoff.dat"), largest_component=True)
    ties = np.loadtxt(real_data("hoff.dat"), dtype=int)
    _, component = connected_components(ties)
    kept = component == np.bincount(component).argmax()
    part, _ = sample(tmp_path, "part", save(tmp_path / "part.csv", ties[np.ix_(kept, kept)]))
    assert "230 nodes, 695 edges, 0 unobserved pairs, 1 component" in said
    assert "dropped 40 nodes and 21 edges" in said
    assert_same_draws(whole, part)


def test_every_form_gives_the_same_draws_and_keeps_the_names(tmp_path):
    pairs = [[NAMES[i], NAMES[j]] for i, j in EDGES]
    cells = [[int((i, j) in EDGES or (j, i) in EDGES) for j in range(5)] for i in range(5)]
    matrix = [["", *NAMES], *([name, *row] for name, row in zip(NAMES, cells, strict=True))]
    scored = [["from", "to", "score"], *([*pair, "0,9"] for pair in pairs), ["NA", NAMES[4], "0,1"]]
    quoted = [html.escape(name) for name in NAMES]
    graphs = {
        "xml.graphml": "<graphml><graph edgedefault='undirected'>"
        + "".join(f'<node id="{name}"/>' for name in quoted)
        + "".join(f'<edge source="{quoted[i]}" target="{quoted[j]}"/>' for i, j in EDGES)
        + "</graph></graphml>",
        "lists.gml": "graph [\n"
        + "".join(f'node [ id {i} label "{name}" ]\n' for i, name in enumerate(quoted))
        + "".join(f"edge [ source {i} target {j} ]\n" for i, j in EDGES)
        + "]",
        "pajek.net": "*Vertices 5\n"
        + "".join(f'{i} "{name}"\n' for i, name in enumerate(quoted, 1))
        + "*Edges\n"
        + "".join(f"{i + 1} {j + 1}\n" for i, j in EDGES),
    }
    for name, text in graphs.items():
        (tmp_path / name).write_text(text)
    forms = [
        *((tmp_path / name, {}) for name in graphs),
        (save(tmp_path / "matrix.csv", matrix), {}),
        (save(tmp_path / "excel.txt", [["Table 1"], [], *matrix], "utf-16", delimiter="\t"), {}),
        (save(tmp_path / "edges.csv.gz", pairs), {}),
        (save(tmp_path / "scored.csv", scored, "cp1252", delimiter=";"), {"threshold": 0.5}),
        (save(tmp_path / "graph.sif", [[a, "pp", b] for a, b in pairs], delimiter="\t"), {}),
    ]
    outputs = [sample(tmp_path, path.stem, path, rank=2, **keys)[0] for path, keys in forms]
    for output in outputs:
        assert_same_draws(outputs[0], output)
        with h5py.File(output) as file:
            assert list(file["posterior/node"].asstr()) == NAMES


def test_check_and_run_say_what_was_read(tmp_path):
    rows = "from,to,edge\na,b,1\nb,a,1\nb,c,1\nc,c,1\na,c,NA\nc,d,1\nx,y,1\n"
    config = network_config(tmp_path, rows, "largest_component: true")
    said = (
        "my network.csv, an edge list with a header (commas)\n"
        "  4 nodes, 3 edges, 1 unobserved pair, 1 component\n"
        "  nodes from column 'from' and column 'to', scores from column 'edge'\n"
        "  merged 1 repeated or reversed row\n"
        "  dropped 1 self-loop\n"
        "  dropped 2 nodes and 1 edge outside the largest of 2 components\n"
    )
    assert said in mmhmc("check", config).stdout
    assert run(config, tmp_path / "out.h5", SHORT, ranks=2).stderr.count(said) == 1


def test_a_quiet_run_keeps_the_warnings_about_its_file(tmp_path):
    config = network_config(tmp_path, "dnaK,b\nb,c\nc,DnaK\n")
    said = run(config, tmp_path / "out.h5", SHORT, "--quiet").stderr
    assert "warning: 'dnaK' and 'DnaK' look alike" in said
    assert "4 nodes" not in said


def test_a_name_cannot_drive_the_terminal(tmp_path):
    name = '\x1b[2J"x"'
    save(tmp_path / "games.csv", [[name, "b", "c"], [1, 0, 0], [0, 1, 0], [0, 0, 1]])
    output = tmp_path / "out.h5"
    said = run({"model": {"name": "team_skill", "games": "games.csv"}}, output, SHORT).stderr
    assert "\x1b" not in said + mmhmc("summary", output).stdout
    assert json.dumps(name)[1:-1] in json.dumps(summary(output))


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        ("0,0,0\n0,0,0\n0,0,0\n", "", ["has no edges"]),
        ("a,b\nb,c\n", "", ["model.rank", "below the number of nodes, which is 3"]),
        (",a,b,c\na,0,4,0\nb,4,0,1\nc,0,1,0\n", "", ["row 'a', column 'b'", "model.threshold"]),
        (",a,b,c\na,0,1,0\nb,0,0,1\nc,0,1,0\n", "", ["row 'a', column 'b'", "model.symmetrise"]),
        ("a,b\nb,c\n", "rank: 1, treshold: 1", ["config.yaml:1", "did you mean model.threshold"]),
    ],
)
def test_a_refusal_is_one_line_that_names_the_cure(text, keys, words, tmp_path):
    said = run(network_config(tmp_path, text, keys), tmp_path / "out.h5", status=2).stderr
    assert said.count("\n") == 1
    assert all(word in said for word in words), said
    assert not list(tmp_path.glob("out.h5*"))


def refusal_in_a_gigabyte(*arguments):
    done = subprocess.run(
        command("check", *arguments),
        capture_output=True,
        text=True,
        env={"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)),
        check=False,
    )
    assert done.returncode == 2, done.stderr
    return done.stderr


def test_what_is_past_a_limit_is_refused_before_it_takes_the_memory(tmp_path):
    def path_of(nodes):
        return network_config(tmp_path, "".join(f"p{i},p{i + 1}\n" for i in range(nodes - 1)))

    assert "more than 500000 nodes" in refusal_in_a_gigabyte(path_of(500_001))
    dense = overrides({"sampler.magnetic.structure": "dense"})
    assert "use 'structure: paired'" in refusal_in_a_gigabyte(path_of(3000), *dense)
    assert "to 4096" in refusal_in_a_gigabyte(TORUS, "--set", "tempering.temperatures=1e9")

    market = "%%MatrixMarket matrix coordinate pattern general\n1000000 1000000 1\n1 2\n"
    config = network_config(tmp_path, market)
    assert "more than 500000 nodes" in refusal_in_a_gigabyte(config)
    (tmp_path / "my network.csv").write_bytes(gzip.compress(b"a,b\n" * 10**6) * 1000)
    assert "more than 256 MiB" in refusal_in_a_gigabyte(config)
    levels = (f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 10}]\n" for i in range(20))
    config.write_text("a0: &a0 1\n" + "".join(levels))
    assert "each use of an alias" in refusal_in_a_gigabyte(config)


def test_a_run_too_large_for_the_disk_is_told_at_the_start(tmp_path):
    settings = {"run.draws": 10**12, "tempering.temperatures": 100}
    done = run(TORUS, tmp_path / "out.h5", settings, "--quiet", "--max-time", "0.01s", status=75)
    assert done.stderr.startswith("warning: this run will not fit on the disk")


@pytest.mark.parametrize(
    "model",
    [
        {"name": "eigenmodel", "network": "edges.csv", "rank": 1},
        "linear_gaussian",
        "bingham_vmf",
        "team_skill",
        "matrix_bingham_vmf",
        "torus",
    ],
)
def test_the_manual_has_every_key_of_a_resolved_config(model, tmp_path):
    save(tmp_path / "edges.csv", EDGES)
    config = {"model": model} if isinstance(model, dict) else ROOT / "configs" / f"{model}.yaml"
    run(config, tmp_path / "out.h5", SHORT)
    with h5py.File(tmp_path / "out.h5") as file:
        resolved = file.attrs["config"]
    keys = re.findall(r"(\w+): ", resolved if isinstance(resolved, str) else resolved.decode())
    manual = (ROOT / "docs" / "config.md").read_text()
    assert len(keys) > 20
    assert [key for key in keys if not re.search(rf"[`.]{key}`", manual)] == []
