"""Stopping, resuming, extending and collecting."""

import re
import shutil
import signal

import h5py
import numpy as np
import pytest
from harness import mmhmc, run, summary
from runs import (
    SPHERE,
    Job,
    assert_resumes_exactly,
    assert_same_draws,
    checkpoints,
    draws_in,
    folder_of,
    network_config,
    save_config,
    saved_scans,
)

ENDLESS = {"run.draws": 10**9, "run.checkpoint_every": 0.02}


@pytest.fixture
def config(tmp_path):
    return network_config(tmp_path)


@pytest.fixture
def output(tmp_path):
    return tmp_path / "out.h5"


@pytest.fixture
def killed(config, output):
    """A killed run that has the checkpoint of the end of warm-up, and two with draws."""
    with Job(config, output, ENDLESS) as job:
        for _ in range(3):
            job.wait_until_saved(max(saved_scans(output), 60) + 1)
    return output


def spoil(path, where=0.5):
    data = bytearray(path.read_bytes())
    data[int(len(data) * where)] ^= 1
    path.write_bytes(data)


def test_resume_starts_a_run_and_leaves_a_finished_one_alone(config, output):
    run(config, output, {}, "--resume")
    before = output.read_bytes()
    assert "is finished, with 90 draws" in run(config, output, {}, "--resume").stderr
    assert "is finished, with 90 draws" in run(config, output, {"run.draws": 9}, "--resume").stderr
    assert output.read_bytes() == before
    assert not folder_of(output).exists()


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"run.warmup": 0},
        {"sampler.steps": "nuts", "tempering.path": "power"},
        {"tempering.temperatures": "auto", "sampler.magnetic.structure": "dense"},
    ],
)
def test_a_finished_file_alone_is_extended_exactly(tmp_path, config, output, settings):
    run(config, tmp_path / "first.h5", {**settings, "run.draws": 1})
    (tmp_path / "first.h5").rename(output)
    run(config, output, {**settings, "run.draws": 33}, "--resume")
    run(config, output, settings, "--resume")
    run(config, tmp_path / "straight.h5", settings)
    assert_same_draws(output, tmp_path / "straight.h5")


def test_a_killed_extension_keeps_the_finished_file_and_goes_on(config, output):
    run(config, output)
    with Job(config, output, ENDLESS, "--resume") as job:
        job.wait_until_saved(151)
    assert draws_in(output) == 90
    mmhmc("collect", output)
    assert draws_in(output) == saved_scans(output) - 60
    assert_resumes_exactly(config, output)


def test_changes_are_refused_and_shown(config, killed):
    before = {path: path.read_bytes() for path in checkpoints(killed)}
    changes = {"run.seed": 7, "sampler.steps": 3}
    message = run(config, killed, changes, "--resume", status=2).stderr
    assert "run.seed: was 1, is now 7" in message
    assert "sampler.steps: was auto, is now 3" in message
    assert "unfinished run" in run(config, killed, status=2).stderr

    data = config.with_name("network.csv")
    data.rename(data.with_name("moved.csv"))
    network = np.loadtxt(data.with_name("moved.csv"), delimiter=",")
    network[0, 1] = network[1, 0] = 1 - network[0, 1]
    np.savetxt(data, network, fmt="%d", delimiter=",")
    assert "the data: its checksum was" in run(config, killed, {}, "--resume", status=2).stderr
    assert {path: path.read_bytes() for path in checkpoints(killed)} == before
    assert_resumes_exactly(config, killed, {"model.network": str(data.with_name("moved.csv"))})


def test_force_discards_an_unfinished_run(tmp_path, config, killed):
    run(config, killed, {"run.seed": 7}, "--force")
    run(config, tmp_path / "straight.h5", {"run.seed": 7})
    assert_same_draws(killed, tmp_path / "straight.h5")


def test_another_vector_path_goes_on_and_is_recorded(config, output):
    run(config, output, {"run.draws": 30})
    with h5py.File(output) as file:
        first, before = file.attrs["vector_path"], file["posterior/U"][:]
    if first == "portable":
        pytest.skip("this processor has one vector path")
    done = run(config, output, {}, "--resume", env={"MMHMC_SIMD": "portable"})
    assert "more than one vector path" in done.stderr
    with h5py.File(output) as file:
        assert file.attrs["vector_path"] == f"{first},portable"
        np.testing.assert_array_equal(file["posterior/U"][:, :30], before)


@pytest.mark.parametrize(
    ("number", "ranks"),
    [(signal.SIGUSR1, None), (signal.SIGTERM, None), (signal.SIGINT, None), (signal.SIGUSR1, 3)],
)
def test_a_signal_saves_and_exits_75(config, output, number, ranks):
    with Job(config, output, {"run.draws": 10**9}, ranks=ranks) as job:
        job.wait_until_saved(60)
        job.process.send_signal(number)
        status, messages = job.finish()
    assert status == 75
    assert re.findall(r"stopped and saved at draw (\d+)", messages) == [
        str(saved_scans(output) - 60)
    ]
    assert not output.exists()
    assert_resumes_exactly(config, output)


def test_the_ranks_save_in_the_time_that_a_terminated_mpirun_gives(config, output):
    with Job(config, output, {"run.draws": 10**9}, ranks=2) as job:
        job.wait_until_saved(60)
        job.process.terminate()
        job.finish()
    assert saved_scans(output) > 60


def test_a_run_in_many_short_jobs_is_the_same_run(tmp_path, config, output):
    """Each job stops after a scan or so, which meets every stage of warm-up."""
    settings = {"run.warmup": 40, "run.draws": 3, "tempering.temperatures": "auto"}
    while saved_scans(output) < 41:
        run(config, output, settings, "--resume", "--max-time", "0.000001s", status=75)
    run(config, output, settings, "--resume")
    run(config, tmp_path / "straight.h5", settings)
    assert_same_draws(output, tmp_path / "straight.h5")


def test_a_second_job_is_refused_while_the_first_lives(config, output):
    with Job(config, output, ENDLESS) as job:
        job.wait_until_saved(0)
        job.process.send_signal(signal.SIGSTOP)
        for flags in ([], ["--force"]):
            message = run(config, output, {}, *flags, status=2).stderr
            assert f"in use by another job (process {job.process.pid} on" in message
    assert (folder_of(output) / "lock").exists()
    assert_resumes_exactly(config, output)


def test_readers_do_not_disturb_a_running_job(tmp_path, config, output):
    with Job(config, output, ENDLESS) as job:
        job.wait_until_saved(70)
        for _ in range(3):
            assert "eigenvalues[0]" in summary(output)["variables"]
            mmhmc("collect", output)
        with h5py.File(output) as held:
            seen = held["posterior/U"][:]
            job.wait_until_saved(saved_scans(output) + 1)
            job.kill()
            assert_resumes_exactly(config, output)
    with h5py.File(output) as file:
        np.testing.assert_array_equal(file["posterior/U"][:, : seen.shape[1]], seen)


def test_a_collected_copy_needs_no_config_and_can_be_resumed(tmp_path, config, killed):
    copy = tmp_path / "copy.h5"
    mmhmc("collect", killed, "-o", copy)
    assert not killed.exists()
    assert "exists" in mmhmc("collect", killed, "-o", copy, status=2).stderr
    with h5py.File(copy) as file:
        assert file.attrs["draws_requested"] == 10**9
    assert_resumes_exactly(config, copy, more=draws_in(copy) + 5)


def test_collect_says_why_there_is_nothing(tmp_path, output):
    assert "No such file" in mmhmc("collect", output, status=2).stderr
    run(save_config(tmp_path, SPHERE), output, {"run.warmup": 10**7}, "--max-time=0.01", status=75)
    for reader in ("collect", "summary"):
        assert "no draws yet" in mmhmc(reader, output, status=2).stderr


def test_a_damaged_checkpoint_is_named_and_passed_over(config, killed):
    *_, older, newest = checkpoints(killed)
    spoil(newest)
    assert f"{newest} is damaged" in mmhmc("collect", killed).stderr
    messages = assert_resumes_exactly(config, killed).stderr
    assert f"{newest} is damaged" in messages
    assert f"resuming from draw {int(older.name[-9:]) - 60} " in messages


def test_damaged_draws_are_drawn_again(config, killed):
    spoil(folder_of(killed) / "journal", where=0)
    messages = assert_resumes_exactly(config, killed).stderr
    assert "journal, which is damaged" in messages
    assert "resuming from draw 0 " in messages


def test_a_damaged_base_is_written_again(config, killed):
    spoil(folder_of(killed) / "base.h5")
    assert "base.h5 is damaged" in mmhmc("collect", killed, status=1).stderr
    assert_resumes_exactly(config, killed)


def test_a_run_with_no_whole_checkpoint_never_starts_afresh_unasked(config, killed):
    for path in checkpoints(killed):
        path.write_bytes(path.read_bytes()[:100])
    assert "every checkpoint" in run(config, killed, {}, "--resume", status=2).stderr
    shutil.rmtree(folder_of(killed))
    run(config, killed, {}, "--resume")
