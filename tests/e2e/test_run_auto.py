"""`draws: auto` goes on until the run is sound and its targets are met, and no further."""

import os
import pty
import re
import shutil
import subprocess

import h5py
import pytest
from harness import command, mmhmc, overrides, run, summary
from runs import (
    SPHERE,
    Job,
    assert_same_draws,
    draws_in,
    folder_of,
    network_config,
    save_config,
    saved_scans,
)

AUTO = {"run.draws": "auto"}


def least_ess(report):
    return min(min(v["ess_bulk"], v["ess_tail"]) for v in report["variables"].values())


@pytest.fixture(scope="module")
def straight(tmp_path_factory):
    folder = tmp_path_factory.mktemp("auto")
    config = save_config(folder, SPHERE)
    return config, folder / "out.h5", run(config, folder / "out.h5", AUTO).stderr


def test_it_ends_sound_with_its_targets_met_and_not_much_later(tmp_path, straight):
    config, output, said = straight
    report, draws = summary(output), draws_in(output)
    assert report["warnings"] == []
    assert least_ess(report) >= 400
    assert report["tempering"]["log_evidence_se"] <= 0.15
    assert f"{draws} draws were enough" in said
    assert mmhmc("status", output).stdout.startswith("finished")

    run(config, tmp_path / "half.h5", {"run.draws": draws // 2})
    report = summary(tmp_path / "half.h5")
    assert report["warnings"] or least_ess(report) < 400


@pytest.mark.parametrize("ranks", [2, 3])
def test_any_ranks_give_the_same_run(tmp_path, straight, ranks):
    config, expected, _ = straight
    run(config, tmp_path / "out.h5", AUTO, ranks=ranks)
    assert_same_draws(tmp_path / "out.h5", expected)


def test_stops_and_a_collected_copy_give_the_same_run(tmp_path, straight):
    config, expected, _ = straight
    output, copy = tmp_path / "out.h5", tmp_path / "copy.h5"
    settings = {**AUTO, "run.checkpoint_every": 0.001}
    with Job(config, output, settings) as job:
        job.wait_until_saved(100 + 201)
    assert saved_scans(output) < 100 + draws_in(expected)
    said = run(config, output, AUTO, "--resume", "--max-time=0.000001s", status=75).stderr
    assert re.search(r"stopped and saved at draw \d+;", said)
    mmhmc("collect", output, "-o", copy)
    mmhmc("status", copy, status=75)
    for path in (output, copy):
        run(config, path, AUTO, "--resume")
        assert_same_draws(path, expected)


def test_other_targets_or_a_number_extend_it(tmp_path, straight):
    config, finished, _ = straight
    output = shutil.copy(finished, tmp_path / "out.h5")
    assert "is finished" in run(config, output, AUTO, "--resume").stderr
    assert output.read_bytes() == finished.read_bytes()

    error = summary(output)["tempering"]["log_evidence_se"] / 2
    run(config, output, {**AUTO, "run.target_evidence_error": error}, "--resume")
    assert summary(output)["tempering"]["log_evidence_se"] <= error
    ess = 2 * least_ess(summary(output))
    run(config, output, {**AUTO, "run.target_ess": ess}, "--resume")
    assert least_ess(summary(output)) >= ess

    number = {"run.draws": draws_in(output) + 7, "run.target_ess": 50}
    assert "run.target_ess has no effect" in run(config, output, number, "--resume").stderr
    run(config, tmp_path / "straight.h5", number)
    assert_same_draws(output, tmp_path / "straight.h5")


def test_a_number_can_give_way_to_auto(tmp_path, straight):
    config, expected, _ = straight
    run(config, tmp_path / "out.h5", {"run.draws": 3})
    run(config, tmp_path / "out.h5", AUTO, "--resume")
    assert_same_draws(tmp_path / "out.h5", expected)


def test_at_max_draws_it_ends_and_says_what_it_lacked(tmp_path, straight):
    config, output = straight[0], tmp_path / "out.h5"
    settings = {**AUTO, "run.target_ess": 1e5, "run.max_draws": 777}
    said = run(config, output, settings, "--quiet").stderr
    assert re.search(r"run.max_draws, with 777 draws, still waiting for: ESS \d+/100000", said)
    assert not folder_of(output).exists()
    with h5py.File(output) as file:
        assert file.attrs["draws_requested"] == draws_in(output) == 777
    assert "a larger run.max_draws" in run(config, output, settings, "--resume").stderr


def test_the_progress_line_says_what_the_run_is_waiting_for(tmp_path, straight):
    screen, terminal = pty.openpty()
    arguments = ["run", straight[0], "-o", tmp_path / "out.h5"]
    line = command(*arguments, *overrides({**AUTO, "run.target_ess": 1e6}))
    with subprocess.Popen(line, stderr=terminal, env={**os.environ, "TERM": "xterm"}) as job:
        os.close(terminal)
        shown = b""
        while not re.search(rb"\rdraw \d+, waiting for ESS \d+/1000000", shown):
            shown += os.read(screen, 4096)
        job.terminate()
    os.close(screen)
    assert b"left" not in shown


def test_it_does_not_wait_for_an_evidence_that_it_cannot_give(tmp_path):
    settings = {**AUTO, "run.target_evidence_error": 1e-9, "run.max_draws": 20000}
    config = {
        **SPHERE,
        "model": {"name": "torus", "major_radius": 2, "minor_radius": 1},
        "tempering": {"betas": [1, 0.5]},
    }
    said = run(config, tmp_path / "out.h5", settings).stderr
    assert "were enough" in said
    assert "No log evidence is given" in said


def test_it_does_not_wait_for_an_untempered_network_to_become_sound(tmp_path):
    settings = {**AUTO, "tempering.temperatures": 1, "run.target_ess": 50, "run.max_draws": 20000}
    said = run(network_config(tmp_path), tmp_path / "out.h5", settings).stderr
    assert "with a fault that more would not cure" in said
    assert draws_in(tmp_path / "out.h5") < 3000


def test_it_does_not_wait_for_chains_in_different_modes_to_agree(tmp_path):
    config = {
        "model": {"name": "bingham_vmf", "A": [[200, 0, 0], [0, 0, 0], [0, 0, 0]], "b": [0, 0, 0]},
        "tempering": {"temperatures": 1, "ladders": 8},
        "run": {"warmup": 300, "draws": "auto", "init": "random", "max_draws": 50000},
    }
    said = run(config, tmp_path / "out.h5", {"run.target_ess": 100}).stderr
    assert "with a fault that more would not cure" in said
    assert "they are in different modes" in said
    assert draws_in(tmp_path / "out.h5") < 6000


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("run.draws=atuo", "auto"),
        ("run.target_ess=0", "above 0"),
        ("run.target_ess=1e9", "cannot be measured"),
        ("run.target_evidence_error=-1", "above 0"),
        ("run.max_draws=0", "run.max_draws"),
    ],
)
def test_bad_targets_are_refused(straight, setting, words):
    assert words in mmhmc("check", straight[0], "--set", setting, status=2).stderr
