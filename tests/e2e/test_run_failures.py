"""A failure on one rank ends the whole job, says why, and leaves the run resumable."""

import os
import re
import shutil
import signal
import subprocess

import pytest
from harness import ROOT, command, run
from runs import (
    SPHERE,
    Job,
    assert_resumes_exactly,
    folder_of,
    network_config,
    save_config,
    saved_scans,
)

ENDLESS = {"run.draws": 10**9, "run.checkpoint_every": 0.02}


def on_small_disk(tmp_path, kilobytes, arguments, ranks):
    """Runs with tmp_path/disk as a small tmpfs that only this command sees, and copies it out."""
    namespace = ["unshare", "--mount", *([] if os.geteuid() == 0 else ["--map-root-user"])]
    (tmp_path / "disk").mkdir()
    mount = f"mount -t tmpfs -o size={kilobytes}k none disk"
    options = {"cwd": tmp_path, "capture_output": True, "text": True, "timeout": 120}
    if subprocess.run([*namespace, "sh", "-c", mount], check=False, **options).returncode:
        pytest.skip("cannot mount a small disk here")
    script = f'{mount} && "$@"; status=$?; cp -a disk/. .; exit $status'
    return subprocess.run(
        [*namespace, "sh", "-c", script, "sh", *command(*arguments, ranks=ranks)],
        env={**os.environ, "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"},
        check=False,
        **options,
    )


@pytest.mark.parametrize(
    ("kilobytes", "ranks", "victim"),
    [
        (140, None, "out.h5.run/base.h5"),
        (1500, 2, "out.h5.run/(ladder-1/)?journal"),
        (3800, None, "out.h5"),
    ],
)
def test_a_full_disk(tmp_path, kilobytes, ranks, victim):
    """The base file takes about 0.2 MB, the journal 2.6 MB and the output 2 MB."""
    model = {"name": "bingham_vmf", "A": [[0] * 80] * 80, "b": [1] * 80}
    sampler = {"steps": 1, "magnetic": {"structure": "dense"}}
    config = save_config(
        tmp_path, {**SPHERE, "model": model, "sampler": sampler, "run": {"warmup": 0}}
    )
    arguments = ["run", config, "-o", "disk/out.h5", "--set", "run.draws=1200"]
    done = on_small_disk(tmp_path, kilobytes, arguments, ranks)
    assert done.returncode == 1
    assert "will not fit on the disk" in done.stderr
    assert len(re.findall(f"cannot write disk/{victim}: No space left on device", done.stderr)) == 1
    assert "HDF5" not in done.stderr
    assert not (tmp_path / "out.h5").exists()
    assert_resumes_exactly(config, tmp_path / "out.h5")


def run_in_two_folders(first, second):
    """Rank 0 works in one folder and rank 1 in another, as on nodes with disks of their own."""
    *launcher, program = command(ranks=2)
    launcher[launcher.index("-n") + 1] = "1"
    part = [program, "run", "config.yaml", "-o", "out.h5"]
    line = [*launcher, "--wdir", first, *part, ":", "-n", "1", "--wdir", second, *part]
    return subprocess.run(line, capture_output=True, text=True, timeout=120, check=False)


@pytest.fixture
def nodes(tmp_path):
    (tmp_path / "a").mkdir()
    network_config(tmp_path / "a")
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    return tmp_path / "a", tmp_path / "b"


def test_only_rank_0_needs_the_folder_of_the_output(nodes):
    done = run_in_two_folders(*nodes)
    assert done.returncode == 0
    assert "rank 0 writes all the draws" in done.stderr
    assert [(node / "out.h5").exists() for node in nodes] == [True, False]


def test_a_file_that_one_rank_cannot_read(nodes):
    (nodes[1] / "network.csv").unlink()
    done = run_in_two_folders(*nodes)
    assert done.returncode == 2
    [message] = [line for line in done.stderr.splitlines() if line.startswith("mmhmc: ")]
    assert "on rank 1" in message
    assert "network.csv" in message
    assert not folder_of(nodes[0] / "out.h5").exists()


def test_a_file_that_differs_on_one_rank(nodes):
    network_config(nodes[1], nodes=17)
    done = run_in_two_folders(*nodes)
    assert done.returncode == 2
    assert "not the same as on rank 0" in done.stderr


def test_a_killed_rank(tmp_path):
    config, output = network_config(tmp_path), tmp_path / "out.h5"
    with Job(config, output, ENDLESS, ranks=3) as job:
        job.wait_until_saved(61)
        os.kill(job.ranks()[1], signal.SIGKILL)
        status, messages = job.finish()
    assert status not in (0, 75)
    assert "signal 9" in messages
    assert_resumes_exactly(config, output)


def test_a_plug_in_that_crashes(tmp_path):
    library, output = tmp_path / "crashing.so", tmp_path / "out.h5"
    source = ROOT / "tests" / "run" / "crashing_plugin.c"
    compiler = ["cc", "-shared", "-fPIC", f"-I{ROOT / 'include'}"]
    subprocess.run([*compiler, source, "-o", library], check=True)
    config = save_config(tmp_path, {**SPHERE, "model": {"name": "plugin", "library": str(library)}})
    done = run(config, output, ENDLESS, ranks=2, status=1, env={"CRASHING_RANK": "1"})
    assert f"rank 1 crashed in {library} with SIGSEGV" in done.stderr
    assert saved_scans(output) >= 100

    subprocess.run([*compiler, "-DSLOPE=4", source, "-o", library], check=True)
    assert "its potential at the last state" in run(config, output, {}, "--resume", status=2).stderr
    subprocess.run([*compiler, "-g", source, "-o", library], check=True)  # as if it were mended
    assert "the plug-in has changed" in assert_resumes_exactly(config, output).stderr
