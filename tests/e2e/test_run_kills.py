"""SIGKILL at seeded moments. tools/dev/kill-test sets $MMHMC_KILLS to run many more of them."""

import os
import random
import re
import shutil
import subprocess
import time
from collections import Counter

import pytest
from harness import command, mmhmc, overrides, run
from runs import LONG_FORM, Job, assert_same_draws, folder_of, network_config, saved_scans

KILLS = int(os.environ.get("MMHMC_KILLS", "0"))
WARMUP, DRAWS = 80, 100
SETTINGS = {"run.warmup": WARMUP, "run.draws": DRAWS, "run.checkpoint_every": 0.01}
MOMENTS = ["warm-up", "sampling", "checkpoint", "assembly"]
# Before the kill and after it. Starting MPI costs more than a whole run, so most go without.
RANKS = [(3, None), (None, 2), (2, 3), *[(None, None)] * 4]
CHANGING_CALLS = "mkdir,rmdir,link,rename,unlink,unlinkat,ftruncate,write,pwrite64,fsync,fdatasync"


@pytest.fixture(scope="module")
def straight(tmp_path_factory):
    folder = tmp_path_factory.mktemp("straight")
    config = network_config(folder)
    run(config, folder / "out.h5", SETTINGS)
    return config, folder / "out.h5"


def phase_of(output):
    """Where a kill struck, by what it left behind."""
    if output.exists():
        return "clean-up" if folder_of(output).exists() else "finished"
    for name, phase in [("output", "assembly"), ("checkpoint", "checkpoint"), ("base", "outline")]:
        if (folder_of(output) / f"partial-{name}").exists():
            return phase
    return "warm-up" if saved_scans(output) < WARMUP else "sampling"


def wait_for_moment(job, moment, chance):
    """It spins, since a checkpoint is over in a millisecond."""
    spans = {"warm-up": (0, WARMUP - 20), "sampling": (WARMUP, WARMUP + DRAWS - 40)}
    scans = chance.randint(*spans.get(moment, (0, WARMUP + DRAWS - 40)))
    while job.process.poll() is None and saved_scans(job.output) < scans:
        time.sleep(0.001)
    partial = {"checkpoint": "partial-checkpoint", "assembly": "partial-output"}.get(moment)
    while partial and job.process.poll() is None:
        if (folder_of(job.output) / partial).exists():
            break
    if moment != "checkpoint":
        time.sleep(chance.uniform(0, 0.008))


@pytest.mark.parametrize("seed", range(KILLS or len(MOMENTS)))
def test_a_kill_at_a_random_moment(tmp_path, straight, seed):
    config, expected = straight
    chance, output = random.Random(seed), tmp_path / "out.h5"
    before, after = RANKS[seed % len(RANKS)]
    with Job(config, output, SETTINGS, ranks=before) as job:
        wait_for_moment(job, MOMENTS[seed % len(MOMENTS)], chance)
    print(f"\nkilled in: {phase_of(output)}")
    if output.exists():
        assert_same_draws(output, expected)
    saved = saved_scans(output)
    messages = run(config, output, SETTINGS, "--resume", ranks=after).stderr
    if saved >= 0:
        assert re.search(rf"resuming from (warm-up scan {saved}|draw {saved - WARMUP}) ", messages)
    assert "damaged" not in messages
    assert_same_draws(output, expected)


@LONG_FORM
@pytest.mark.skipif(not shutil.which("strace"), reason="strace is not installed")
@pytest.mark.parametrize("flag", ["new", "--resume", "--force"])
def test_a_kill_at_every_system_call_that_changes_a_file(tmp_path, flag):
    """In a new run, in the extension of a finished one, and in a run that replaces one."""
    config, output, trace = network_config(tmp_path), tmp_path / "out.h5", tmp_path / "trace"
    settings = {"run.warmup": 20, "run.draws": 20}
    run(config, tmp_path / "straight.h5", settings)
    run(config, tmp_path / "short.h5", {**settings, "run.draws": 10})
    arguments = ["run", config, "-o", output, *overrides(settings), "--quiet"]

    def traced(*options):
        output.unlink(missing_ok=True)
        if flag != "new":
            shutil.copy(tmp_path / "short.h5", output)
        line = command(*arguments, *([] if flag == "new" else [flag]))
        line = ["strace", "-o", trace, *options, *line]
        return subprocess.run(line, stderr=subprocess.DEVNULL, check=False).returncode

    assert traced("-e", f"trace={CHANGING_CALLS}") == 0
    calls = Counter(re.findall(r"^(\w+)\(", trace.read_text(), re.MULTILINE))
    for call, count in calls.items():
        for number in range(1, count + 1):
            assert traced("-e", f"inject={call}:signal=KILL:when={number}") != 0
            print(f"\nkilled in: {call}()")
            if output.exists():
                mmhmc("summary", output)
            mmhmc(*arguments, "--resume")
            assert_same_draws(output, tmp_path / "straight.h5")
            assert not folder_of(output).exists()
