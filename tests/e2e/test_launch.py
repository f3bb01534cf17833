"""What job scripts and schedulers count on: signals, --stop-file, --expect-ranks and `status`."""

import os
import signal

import pytest
from compiler import build_plugin
from harness import mmhmc, run
from runs import SPHERE, Job, folder_of, save_config, saved_scans

ENDLESS = {"run.draws": 10**9}


def status_of(output, status):
    return mmhmc("status", output, status=status).stdout


@pytest.mark.parametrize("number", [signal.SIGUSR2, signal.SIGXCPU, signal.SIGHUP])
def test_a_schedulers_signal_saves_the_run(tmp_path, number):
    def listen():  # also when the tests themselves run under nohup
        signal.signal(signal.SIGHUP, signal.SIG_DFL)

    output = tmp_path / "out.h5"
    with Job(save_config(tmp_path, SPHERE), output, ENDLESS, preexec_fn=listen) as job:
        job.wait_until_saved(100)
        job.process.send_signal(number)
        status, messages = job.finish()
    assert status == 75
    assert f"stopped and saved at draw {saved_scans(output) - 100} " in messages


def test_a_stop_file_stops_every_rank_and_status_follows_the_run(tmp_path):
    config, output, stop = save_config(tmp_path, SPHERE), tmp_path / "out.h5", tmp_path / "stop"
    assert status_of(output, 2) == ""
    with Job(config, output, ENDLESS, "--stop-file", stop, "--expect-ranks=2", ranks=2) as job:
        job.wait_until_saved(100)
        assert status_of(output, 75).startswith("unfinished")
        stop.touch()
        assert job.finish()[0] == 75
    assert int(status_of(output, 75).split()[2]) >= saved_scans(output)
    mmhmc("collect", output, "-o", tmp_path / "copy.h5")
    assert status_of(tmp_path / "copy.h5", 75).startswith("unfinished")

    # Without warm-up there is no search, whose scans would count too.
    run(config, output, {"tempering.ladders": 1, "run.warmup": 0}, "--force")
    assert status_of(output, 0) == "finished, with 300 scans saved\n"
    run(
        config,
        output,
        {**ENDLESS, "tempering.ladders": 1, "run.warmup": 0},
        "--resume",
        "--stop-file",
        stop,
        status=75,
    )
    assert status_of(output, 75).startswith("unfinished")


@pytest.mark.parametrize(
    ("expected", "ranks", "env", "cause"),
    [
        (2, None, {"SLURM_STEP_NUM_TASKS": "2"}, "the others did not join. This mmhmc uses Open"),
        (2, None, {}, "no others were started"),
        (3, 2, {}, "expected 3 ranks, but the launcher started 2"),
        (0, None, {}, "expected 1 or more"),
    ],
)
def test_the_wrong_number_of_ranks_writes_nothing(tmp_path, expected, ranks, env, cause):
    options = {"ranks": ranks, "env": env, "status": 2}
    done = run(SPHERE, tmp_path / "out.h5", {}, "--expect-ranks", expected, **options)
    assert done.stderr.count(cause) == 1
    assert list(tmp_path.iterdir()) == [tmp_path / "out.yaml"]


def test_a_run_that_a_failed_launch_left_untempered_says_so_even_when_quiet(tmp_path):
    config, output = {"model": SPHERE["model"], "run": SPHERE["run"]}, tmp_path / "out.h5"
    unjoined = {"SLURM_STEP_NUM_TASKS": "2"}
    first = run(config, output, ENDLESS, "-q", "--max-time=0.001", env=unjoined, status=75)
    assert "MPI sees one rank" in first.stderr
    second = run(config, output, {}, "-q", "--resume", ranks=2)
    assert "warning: 1 of the 2 ranks have no rung" in second.stderr
    assert "began on 1 rank" in second.stderr
    assert "not tempered. If that launch was a mistake" in second.stderr
    assert not folder_of(output).exists()


# A model that reports how many threads OpenBLAS has while it is built.
THREADS = """
#include <mmhmc/model.h>
int openblas_get_num_threads(void);
static int create(struct mmhmc_setup *setup, void **data)
{
    *data = 0;
    setup->refuse(setup, "library", "threads=%d", openblas_get_num_threads());
    return 1;
}
const struct mmhmc_model mmhmc_plugin = {.version = MMHMC_MODEL_VERSION, .create = create};
"""


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="OpenBLAS has one thread anyway")
@pytest.mark.parametrize(("value", "threads"), [("", 1), ("0", 1), ("many", 1), ("2", 2)])
def test_only_a_positive_number_lifts_the_one_thread_rule(tmp_path, value, threads):
    (tmp_path / "threads.c").write_text(THREADS)
    library = build_plugin(tmp_path / "threads.c", tmp_path / "threads.so")
    env = {"OMP_NUM_THREADS": value, "OPENBLAS_NUM_THREADS": "", "GOTO_NUM_THREADS": ""}
    config = {"model": {"name": "plugin", "library": str(library)}}
    assert f"threads={threads}" in run(config, tmp_path / "out.h5", env=env, status=2).stderr
