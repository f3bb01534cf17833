"""After warm-up each team of ladders goes at its own pace, with files of its own."""

import mmap
import os
import shutil
import signal
from pathlib import Path

import h5py
import pytest
from harness import mmhmc, run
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
    wait_for,
)

WARMUP, LEAD = 60, 150
THREE = {"tempering.ladders": 3}
ENDLESS = {**THREE, "run.draws": 10**9, "run.checkpoint_every": 0.02}


def process_of(job, rank):
    """Open MPI and MPICH each give a process its rank in the environment."""
    for pid in job.ranks():
        variables = Path(f"/proc/{pid}/environ").read_bytes().split(b"\0")
        if {b"OMPI_COMM_WORLD_RANK=%d" % rank, b"PMI_RANK=%d" % rank} & set(variables):
            return pid
    raise AssertionError(f"there is no rank {rank}")


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A killed run, whose ladder 0 stood still on rank 0 while the other two went on."""
    folder = tmp_path_factory.mktemp("uneven")
    config, output = network_config(folder), folder / "out.h5"
    with Job(config, output, ENDLESS, ranks=3) as job:
        job.wait_until_saved(WARMUP + 10)
        os.kill(process_of(job, 0), signal.SIGSTOP)
        goal = saved_scans(output) + LEAD
        wait_for(lambda: min(saved_scans(output, k) for k in (1, 2)) > goal, "the others to go on")
        os.kill(process_of(job, 1), signal.SIGSTOP)
        wait_for(lambda: saved_scans(output, 2) > saved_scans(output, 1) + 30, "ladder 2")
    return folder


@pytest.fixture
def uneven(original, tmp_path):
    folder = shutil.copytree(original, tmp_path / "copy")
    return folder / "config.yaml", folder / "out.h5"


@pytest.mark.parametrize("ranks", [None, 2, 3])
def test_ladders_that_were_apart_resume_on_any_ranks(uneven, ranks):
    config, output = uneven
    least = saved_scans(output) - WARMUP
    said = assert_resumes_exactly(config, output, THREE, ranks=ranks).stderr
    assert f"resuming from draw {least} " in said


def test_a_collected_copy_has_the_common_draws_and_loses_none_of_the_rest(uneven):
    config, output = uneven
    copy = output.with_name("copy.h5")
    mmhmc("collect", output, "-o", copy)
    least, most = saved_scans(output) - WARMUP, saved_scans(output, 2) - WARMUP
    run(config, output.with_name("short.h5"), {**THREE, "run.draws": least})
    assert_same_draws(copy, output.with_name("short.h5"))
    assert mmhmc("status", copy, status=75).stdout == mmhmc("status", output, status=75).stdout

    run(config, copy, {**THREE, "run.draws": least + 1}, "--resume", ranks=3)
    assert draws_in(copy) == most
    run(config, output.with_name("long.h5"), {**THREE, "run.draws": most})
    assert_same_draws(copy, output.with_name("long.h5"))


def test_damage_to_one_ladder_is_named_and_costs_only_its_draws(uneven):
    config, output = uneven
    (folder_of(output) / "ladder-1" / "journal").write_bytes(b"")
    *_, newest = checkpoints(output, 2)
    newest.write_bytes(newest.read_bytes()[:-1])
    said = assert_resumes_exactly(config, output, THREE, ranks=3).stderr
    assert "ladder-1/journal" in said
    assert f"{newest} is damaged" in said
    assert "resuming from draw 0 " in said


def test_a_ladder_with_nothing_to_go_on_from_is_refused(uneven):
    config, output = uneven
    shutil.rmtree(folder_of(output) / "ladder-1")
    anchor = checkpoints(output)[0]
    anchor.write_bytes(b"")
    said = run(config, output, ENDLESS, "--resume", status=2).stderr
    assert f"the run needs {anchor}" in said
    run(config, output, THREE, "--force")
    assert not folder_of(output).exists()


def test_a_signal_to_one_rank_stops_every_team(tmp_path):
    config, output = network_config(tmp_path), tmp_path / "out.h5"
    with Job(config, output, {"run.draws": 10**9, "run.checkpoint_every": 0.1}, ranks=4) as job:
        job.wait_until_saved(WARMUP + 1)
        os.kill(process_of(job, 3), signal.SIGUSR1)
        status, said = job.finish()
    assert status == 75
    least = min(saved_scans(output, k) for k in (0, 1))
    assert f"stopped and saved at draw {least - WARMUP} " in said


def test_a_leader_that_outlives_rank_0_keeps_a_new_job_off(tmp_path):
    config, output = network_config(tmp_path), tmp_path / "out.h5"
    with Job(config, output, ENDLESS, ranks=3) as job:
        job.wait_until_saved(WARMUP + 1)
        job.process.send_signal(signal.SIGSTOP)
        os.kill(process_of(job, 1), signal.SIGSTOP)
        for pid in [process_of(job, 0), process_of(job, 2)]:
            os.kill(pid, signal.SIGKILL)
        assert "in use by another job" in run(config, output, THREE, "--force", status=2).stderr


def test_teams_fill_in_one_file_together_in_chunks_that_share_no_page(tmp_path):
    """Wide variables come in bands, of which the last is short, and long ones in many chunks."""
    model = {"name": "matrix_bingham_vmf", "C": [[1, k % 3] for k in range(151)]}
    config = save_config(tmp_path, {**SPHERE, "model": model, "sampler": {"steps": 1}})
    settings = {"tempering.temperatures": 3, "run.warmup": 30, "run.thin_tempered": 7}
    run(config, tmp_path / "one.h5", {**settings, "run.draws": 600})
    for draws in (251, 600):
        run(config, tmp_path / "two.h5", {**settings, "run.draws": draws}, "--resume", ranks=2)
    assert_same_draws(tmp_path / "two.h5", tmp_path / "one.h5")
    with h5py.File(tmp_path / "two.h5") as file:
        datasets = [d for g in file.values() for d in g.values() if d.chunks and d.ndim > 1]
        chunks = [d.id.get_chunk_info(i) for d in datasets for i in range(d.id.get_num_chunks())]
    assert len(chunks) > 60
    assert all(chunk.byte_offset % mmap.PAGESIZE == 0 for chunk in chunks)


def test_more_ladders_than_open_files(tmp_path):
    config = save_config(tmp_path, SPHERE)
    settings = {"tempering.temperatures": 1, "tempering.ladders": 300, "run.warmup": 20}
    run(config, tmp_path / "many.h5", {**settings, "run.draws": 9})
    with h5py.File(tmp_path / "many.h5") as file:
        assert len(set(file["sample_stats/lp"][:].sum(axis=1))) == 300
