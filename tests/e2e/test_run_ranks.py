"""The draws do not depend on the number of ranks or threads, or on how the ranks talk."""

import os
import subprocess

import h5py
import pytest
from harness import command, mmhmc, run
from runs import LONG_FORM, SPHERE, TCP, assert_same_draws, network_config, save_config

NINE_RUNGS = {"tempering.temperatures": 9}


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    config = network_config(folder)
    run(config, folder / "out.h5", NINE_RUNGS)
    return config, folder / "out.h5"


@pytest.mark.parametrize(("ranks", "env"), [(1, {}), (2, {}), (3, {}), (7, {}), (3, TCP)])
def test_ranks_give_the_draws_of_one_process(tmp_path, alone, ranks, env):
    config, expected = alone
    run(config, tmp_path / "out.h5", NINE_RUNGS, ranks=ranks, env=env)
    assert_same_draws(tmp_path / "out.h5", expected)
    with h5py.File(tmp_path / "out.h5") as file:
        assert file.attrs["mpi_size"] == ranks


@pytest.mark.parametrize(
    ("ranks", "rungs"), [pytest.param(64, 32, marks=LONG_FORM, id="64_ranks"), (5, 2), (3, "auto")]
)
def test_many_ranks_idle_ranks_and_a_tuned_ladder(tmp_path, ranks, rungs):
    config = save_config(tmp_path, SPHERE)
    settings = {"tempering.temperatures": rungs, "run.draws": 40}
    run(config, tmp_path / "one.h5", settings)
    run(config, tmp_path / "many.h5", settings, ranks=ranks)
    assert_same_draws(tmp_path / "many.h5", tmp_path / "one.h5")


def test_one_rung_per_rank_keeps_its_rungs_on_other_ranks(tmp_path):
    config, output = save_config(tmp_path, {**SPHERE, "tempering": {}}), tmp_path / "out.h5"
    run(config, output, {"run.draws": 50}, ranks=3)
    run(config, output, {}, "--resume", ranks=2)
    run(config, tmp_path / "three.h5", {"tempering.temperatures": 3})
    assert_same_draws(output, tmp_path / "three.h5")


@pytest.mark.parametrize(("nodes", "rank"), [(2100, 2), (600, 8)], ids=["series", "all_pairs"])
def test_threads_give_the_draws_of_one_and_may_change_on_resuming(tmp_path, nodes, rank):
    network, output = tmp_path / "large.csv", tmp_path / "out.h5"
    shape = ["--nodes", nodes, "--eigenvalues", "400,-300", "--degree", 8, "--hubs", 0.5]
    mmhmc("simulate", *shape, "-o", network)
    config = {
        "model": {"name": "eigenmodel", "network": str(network), "rank": rank},
        "tempering": {"temperatures": 1, "ladders": 2},
        "sampler": {"steps": 4, "magnetic": {"strength": 0.5}},
        "run": {"warmup": 10, "draws": 8, "thin_unidentified": 1},
    }
    # Tests share the machine, where a thread that waits should not spin.
    env = {"OMP_WAIT_POLICY": "passive"}
    run(config, tmp_path / "one.h5")
    run(config, output, {"run.draws": 4}, "--threads", 3, env=env)
    run(config, output, {}, "--resume", "--threads", 2, ranks=2, env=env)
    assert_same_draws(output, tmp_path / "one.h5")


@pytest.mark.parametrize("count", ["0", "65", "two"])
def test_a_bad_number_of_threads_is_refused(tmp_path, count):
    assert "--threads" in run(SPHERE, tmp_path / "out.h5", {}, "--threads", count, status=2).stderr
    assert not list(tmp_path.glob("out.h5*"))


def test_threads_on_one_processor_get_a_warning(tmp_path):
    pin = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]
    line = command("run", save_config(tmp_path, SPHERE), "-o", tmp_path / "out.h5", "--threads", 2)
    done = subprocess.run([*pin, *line], capture_output=True, text=True, check=True)
    assert "may use only 1 processor" in done.stderr
