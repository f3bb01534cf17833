"""For tests that interrupt runs: starting one in the background, and comparing what two drew."""

import contextlib
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import command, mmhmc, overrides

LONG_FORM = pytest.mark.skipif("MMHMC_KILLS" not in os.environ, reason="run by tools/dev/kill-test")
TCP = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "tcp,self", "OMPI_MCA_btl_tcp_if_include": "lo"}
SPHERE = {
    "model": {"name": "bingham_vmf", "A": [[9, 0, 0], [0, 0, 0], [0, 0, -3]], "b": [0.3, 0, 1]},
    "tempering": {"temperatures": 4, "ladders": 2},
    "run": {"warmup": 100, "draws": 300},
}


def save_config(folder, config):
    path = Path(folder) / "config.yaml"
    path.write_text(json.dumps(config))
    return path


def network_config(folder, nodes=16):
    """The eigenmodel on two loose communities. Its U is large enough to be thinned."""
    random = np.random.default_rng(1)
    group = np.arange(nodes) % 2
    upper = np.triu(random.random((nodes, nodes)) < np.where(group[:, None] == group, 0.6, 0.1), 1)
    np.savetxt(Path(folder) / "network.csv", upper | upper.T, fmt="%d", delimiter=",")
    return save_config(
        folder,
        {
            "model": {"name": "eigenmodel", "network": "network.csv"},
            "tempering": {"temperatures": 4, "ladders": 2},
            "run": {"warmup": 60, "draws": 90, "thin_tempered": 7},
        },
    )


def contents(path):
    """The bytes of every dataset, but the checkpoint, which holds times."""
    found = {}

    def keep(name, item):
        if isinstance(item, h5py.Dataset) and not name.startswith("checkpoint/"):
            values = np.asarray(item[()])
            found[name] = (item.shape, values.tolist() if item.dtype == "O" else values.tobytes())

    with h5py.File(path) as file:
        file.visititems(keep)
    return found


def assert_same_draws(path, expected):
    ours, theirs = contents(path), contents(expected)
    assert ours.keys() == theirs.keys(), ours.keys() ^ theirs.keys()
    assert "tempering/replica" in ours
    different = [name for name in ours if ours[name] != theirs[name]]
    assert not different, different


def folder_of(output):
    return Path(f"{output}.run")


def checkpoints(output, ladder=0):
    """Oldest first."""
    folder = folder_of(output) / f"ladder-{ladder}" if ladder else folder_of(output)
    try:
        return sorted(folder.glob("checkpoint-*"))
    except FileNotFoundError:
        return []


def saved_scans(output, ladder=0):
    """The scans of a ladder's newest checkpoint, or -1. In one team, ladder 0 is never ahead."""
    found = checkpoints(output, ladder)
    return int(found[-1].name.split("-")[1]) if found else -1


def most_saved_scans(output):
    others = [int(path.name.split("-")[1]) for path in folder_of(output).glob("ladder-*")]
    return max(saved_scans(output, ladder) for ladder in [0, *others])


def wait_for(condition, what, seconds=120, pause=0.005):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(pause)


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


class Job:
    """`mmhmc run` in the background. Leaving the `with` block kills what is left of it."""

    def __init__(self, config, output, settings=None, *flags, ranks=None, **options):
        self.output = output
        self.log = Path(f"{output}.log")
        arguments = ["run", config, "-o", output, *overrides(settings or {}), *flags]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                command(*arguments, ranks=ranks), stdin=subprocess.DEVNULL, stderr=log, **options
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def ranks(self):
        """The processes that mpirun has started."""
        found = []
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            for task in Path(f"/proc/{self.process.pid}/task").iterdir():
                found += map(int, (task / "children").read_text().split())
        return sorted(found)

    def kill(self):
        if self.process.poll() is not None:
            return
        self.process.send_signal(signal.SIGSTOP)  # so that it starts no more ranks
        ranks = self.ranks()
        for pid in ranks:
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        self.process.kill()
        self.process.wait()
        wait_for(lambda: not any(map(is_alive, ranks)), "the ranks to die")

    def wait_until_saved(self, scans):
        def is_saved():
            assert self.process.poll() is None, self.log.read_text()
            return saved_scans(self.output) >= scans

        wait_for(is_saved, f"a checkpoint at scan {scans}")

    def finish(self):
        """The exit status and the messages."""
        return self.process.wait(timeout=120), self.log.read_text()


def draws_in(path):
    with h5py.File(path) as file:
        return len(file["posterior/draw"])


def assert_resumes_exactly(config, output, settings=None, ranks=None, more=25):
    """Takes an interrupted run a little further, and compares it with an uninterrupted one.

    This lets the first part ask for endless draws, so that no test races against its end.
    """
    warmup = (settings or {}).get("run.warmup", json.loads(config.read_text())["run"]["warmup"])
    draws = max(most_saved_scans(output) - warmup, 0) + more
    flags = overrides({**(settings or {}), "run.draws": draws})
    done = mmhmc("run", config, "-o", output, *flags, "--resume", ranks=ranks)
    straight = Path(output).with_name("straight.h5")
    mmhmc("run", config, "-o", straight, *flags, "--force")
    assert_same_draws(output, straight)
    assert not folder_of(output).exists()
    return done
