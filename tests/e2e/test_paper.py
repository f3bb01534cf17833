"""tools/dev/paper in its quick mode, and the short cut in its search of the grid."""

import os
import subprocess

import numpy as np
import pytest
from harness import BUILD, ROOT
from paper import tables
from paper.program import Chain


def rows(page):
    lines = page.read_text().splitlines()
    return [line.strip("| ").split(" | ") for line in lines if line.startswith("|")]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    subprocess.run(
        [ROOT / "tools/dev/paper", "--quick", "-o", folder],
        env={**os.environ, "MMHMC_BUILD": str(BUILD)},
        check=True,
    )
    return folder


def test_hamiltonian_samplers_beat_the_random_walk_in_every_table(results):
    ess = {}
    for name, _, _, _, mean, *_ in rows(results / "tables.md"):
        ess.setdefault(name, []).append(mean)
    ess["Tuned defaults"] = [mean for _, _, mean, *_ in rows(results / "tuned.md")[2:]]
    walk = np.array(ess["Metropolis"], float)
    assert walk.size == 5
    for name in ["Canonical", "Magnetic", "Tuned defaults"]:
        assert (np.array(ess[name], float) > walk).all(), name


def test_defaults_are_compared_on_every_config_that_needs_no_download(results):
    compared = {row[0].strip("`") for row in rows(results / "defaults.md")}
    shipped = {path.stem for path in ROOT.glob("configs/*.yaml")}
    assert shipped - compared <= {"interactome", "protein", "ranks", "volleyball"}


def test_every_chain_ends_in_one_mode(results):
    samplers = rows(results / "modes.md")[2:]
    assert [sum(int(cell.split()[0]) for cell in row[1:-1]) for row in samplers] == [2, 2]
    assert (results / "modes.png").stat().st_size


def test_geodesics_retrace_themselves(results):
    assert [float(row[-1]) < 1e-5 for row in rows(results / "geodesics.md")[2:]] == [True] * 3
    assert (results / "geodesics.png").stat().st_size


@pytest.mark.parametrize("seed", range(5))
def test_giving_up_early_chooses_what_the_whole_grid_would(seed, monkeypatch):
    task = next(tables.tasks(None))
    points = [(p["sampler.step_size"], p["sampler.steps"]) for p in tables.grid(task, "canonical")]
    random = np.random.default_rng(seed)
    ess = {p: random.uniform(8000, 11000) + random.normal(0, 1000, task.trials) for p in points}

    def measure_seeds(_, settings, seeds):
        trials = ess[settings["sampler.step_size"], settings["sampler.steps"]]
        return [Chain(trials[[trial - 1]], trials, 1, 1) for trial in seeds]

    monkeypatch.setattr(tables, "measure_seeds", measure_seeds)
    best = max((ess[p].clip(max=task.draws) for p in points), key=np.mean)
    assert tables.best_on_grid(task, "canonical").least() == list(best)
