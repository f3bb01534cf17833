"""SIGKILL at seeded moments. tools/dev/kill-test sets $MMHMC_KILLS to run many more of them."""

import contextlib
import os
import random
import re
import shutil
import struct
import subprocess
import time
from collections import Counter

import h5py
import pytest
from harness import command, mmhmc, overrides, run
from runs import LONG_FORM, Job, assert_same_draws, checkpoints, draws_in, folder_of, network_config

KILLS_OF_A_CASE = 5
CASES = -(-int(os.environ.get("MMHMC_KILLS", "10")) // KILLS_OF_A_CASE)
COMMON = {"tempering.ladders": 3, "run.checkpoint_every": 0.01}
SETTINGS = {
    "given": {**COMMON, "run.warmup": 80, "run.draws": 100, "tempering.path": "reference"},
    "automatic": {
        **COMMON,
        "tempering.temperatures": "auto",
        "run.warmup": "auto",
        "run.draws": "auto",
        "run.max_draws": 330,
    },
}
# What shows that the run is at a moment too short to be hit by chance.
SIGNS = {
    "checkpoint": "partial-checkpoint",
    "ladder's checkpoint": "ladder-1/partial-checkpoint",
    "base": "partial-base",
    "assembly or review": "partial-output",
}
# 2 ranks make one team of the three ladders, 3 a team for each, and 5 teams of uneven size.
# Starting MPI costs much of a whole run, so many go without.
RANKS = [None, None, None, 2, 3, 3, 5]
CHANGING_CALLS = "mkdir,rmdir,link,rename,unlink,unlinkat,ftruncate,write,pwrite64,fsync,fdatasync"


def position_in(saved):
    """The scans of warm-up and of the search, which follow a checkpoint's magic and version."""
    return struct.unpack_from("<QQ", saved, 20)


def position_of(output):
    """Those two and the scans counted, by the newest checkpoint."""
    for path in reversed(checkpoints(output)):
        with contextlib.suppress(FileNotFoundError):
            return *position_in(path.read_bytes()), int(path.name.split("-")[1])
    return 1, 0, 0


@pytest.fixture(scope="module")
def straight(tmp_path_factory):
    """For each kind of run: its config, its output and the scans at which its three phases end."""
    runs = {}
    for kind, settings in SETTINGS.items():
        folder = tmp_path_factory.mktemp(kind)
        config, output = network_config(folder, nodes=12), folder / "out.h5"
        run(config, output, settings)
        with h5py.File(output) as file:
            warmup, search = position_in(file["checkpoint/state"][:].tobytes())
        runs[kind] = config, output, [search, search + warmup, search + warmup + draws_in(output)]
    return runs


def phase_of(output):
    """Where a kill struck, by what it left behind."""
    if output.exists():
        return "clean-up"
    for phase, name in SIGNS.items():
        if (folder_of(output) / name).exists():
            return phase
    warmup, search, scans = position_of(output)
    return "sampling" if scans >= warmup else "search" if search and not scans else "warm-up"


def choose_moments(chance, ends, count):
    """In order, each as the scans to wait for, and perhaps a file to wait for after that."""
    search, warm, end = ends
    kinds = [
        *[(0, search, None)] * (search > 0),
        (search, warm, None),
        (warm, end, None),
        (warm, end, None),
        (0, end, SIGNS["checkpoint"]),
        (warm, end, SIGNS["ladder's checkpoint"]),
        (search, warm - 20, SIGNS["base"]),
        (warm, end - 20, SIGNS["assembly or review"]),
    ]
    moments = [
        (chance.randrange(low, high), sign) for low, high, sign in chance.sample(kinds, count)
    ]
    return sorted(moments, key=lambda moment: moment[0])


def wait_for_moment(job, scans, sign, chance):
    """False if the job ended first. It spins, since a checkpoint is over in a millisecond."""

    def has_begun():  # so that what the last kill left is gone
        return "resuming from" in job.log.read_text() or not was_saved

    was_saved = bool(checkpoints(job.output))
    while job.process.poll() is None:
        if has_begun() and sum(position_of(job.output)[1:]) >= scans:
            break
        time.sleep(0.002)
    while sign and job.process.poll() is None and not (folder_of(job.output) / sign).exists():
        time.sleep(0.0002)
    if sign in (None, SIGNS["assembly or review"]):
        time.sleep(chance.uniform(0, 0.01))
    return job.process.poll() is None


@pytest.mark.parametrize("seed", range(CASES))
def test_kills_at_random_moments(tmp_path, straight, seed):
    """Each job is on ranks chosen anew. A run that ends too soon is followed by another."""
    kind = list(SETTINGS)[seed % len(SETTINGS)]
    (config, expected, ends), settings = straight[kind], SETTINGS[kind]
    chance, output, kills = random.Random(seed), tmp_path / "out.h5", 0
    while kills < KILLS_OF_A_CASE:
        for scans, sign in choose_moments(chance, ends, KILLS_OF_A_CASE - kills):
            saved = position_of(output)[2]
            with Job(config, output, settings, "--resume", ranks=chance.choice(RANKS)) as job:
                was_running = wait_for_moment(job, scans, sign, chance)
            assert was_running or job.process.returncode == 0, job.log.read_text()
            assert "damaged" not in job.log.read_text()
            if output.exists():
                assert_same_draws(output, expected)
            if output.exists() and not folder_of(output).exists():
                break
            assert output.exists() or position_of(output)[2] >= saved
            kills += 1
            print(f"\nkilled in: {phase_of(output)}, with lengths {kind}")
        said = run(config, output, settings, "--resume", ranks=chance.choice(RANKS)).stderr
        assert "damaged" not in said
        assert_same_draws(output, expected)
        assert not folder_of(output).exists()
        output.unlink()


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
