"""What tools/dev/bench-cluster runs once all is built: cluster_costs.py BUILD CONFIG PART..."""

import math
import os
import subprocess
import sys
import tempfile
import time
import zlib
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

RUNGS = 48
SHAPES = [(1, 48), (4, 48), (16, 48), (1, 192), (1, 384)]  # ladders and rungs
SCANS_BETWEEN_VOTES = 32
TRANSPORTS = {
    "shared memory": [],
    "loopback TCP": ["--mca", "pml", "ob1", "--mca", "btl", "tcp,self"],
}


def mpirun(ranks: int) -> list[str]:
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    binding = ["--bind-to", "core" if ranks > 1 else "none"]
    return ["mpirun", "-n", str(ranks), *binding, "--mca", "btl_tcp_if_include", "lo", *as_root]


@dataclass
class Bench:
    build: Path
    config: Path
    folder: Path

    @property
    def output(self) -> Path:
        return self.folder / "out.h5"

    def run(self, ranks: int, draws: int, *flags: str) -> float:
        """Samples into `output`, and returns the peak megabytes of the largest process."""
        program = str(self.build / "src/mmhmc")
        settings = [f"tempering.temperatures={RUNGS}", "tempering.ladders=1", f"run.draws={draws}"]
        line = ["time", "--format=%M", *mpirun(ranks), program, "run"]
        line += [str(self.config), "-o", str(self.output), "--force", "--quiet", *flags]
        line += [word for setting in settings for word in ("--set", setting)]
        done = subprocess.run(line, capture_output=True, text=True, check=False)
        peak = int(done.stderr.split()[-1]) * 1024 / 1e6
        if done.returncode == 75:
            line = [program, "collect", str(self.output)]
            done = subprocess.run(line, capture_output=True, text=True, check=False)
        if done.returncode:
            sys.exit(f"bench-cluster: the run failed:\n{done.stderr}")
        return peak


def checkpoints(bench: Bench) -> None:
    """Two default intervals. The extra checkpoints early in a run count too."""
    bench.run(2, 10**6, "--max-time=125s", "--set=run.warmup=100")
    with h5py.File(bench.output) as file:
        times = file["sample_stats"].attrs
        saving, total = times["checkpoint_time"], times["warmup_time"] + times["sampling_time"]
    print(
        f"Checkpoints, 48 rungs on 2 ranks: {saving:.3f} s of {total:.0f} s, {saving / total:.3%}"
    )


def memory(bench: Bench) -> None:
    """Trajectories of one step need the same memory as long ones, and less time."""
    print("| Draws | Output | Peak memory of a rank with all 48 rungs |\n|---|---|---|")
    for draws in (1000, 10000):
        peak = bench.run(1, draws, "--set=run.warmup=100", "--set=sampler.steps=1")
        print(f"| {draws:,} | {bench.output.stat().st_size / 1e6:.0f} MB | {peak:.1f} MB |")


def message_seconds(bench: Bench, doubles: int, options: list[str]) -> tuple[float, float]:
    """Of an exchange, and of a vote."""
    timer = str(bench.build / "tools/dev/lib/bench/time_messages")
    words = subprocess.check_output([*mpirun(2), *options, timer, str(doubles)], text=True).split()
    return float(words[0]), float(words[1])


def journal_rate(bench: Bench) -> float:
    """The bytes that one core can copy, checksum and append in a second of CPU time."""
    block, count = os.urandom(4 << 20), 64
    with (bench.folder / "journal").open("wb", buffering=0) as file:
        start = time.process_time()
        for _ in range(count):
            copy = bytearray(block)
            zlib.crc32(copy)
            file.write(copy)
        return len(block) * count / (time.process_time() - start)


@dataclass
class Workload:
    """What a real run did on one core."""

    seconds: NDArray[np.float64]  # of each transition, as (scan, rung)
    message_doubles: int
    journal_bytes: float  # of a rung in a scan

    @staticmethod
    def measure(bench: Bench) -> "Workload":
        bench.run(1, 400, "--set=run.warmup=1000")
        with h5py.File(bench.output) as file:
            # One more, for the accurate potential that ends a transition.
            work = file["tempering/n_steps"][0] + 1.0
            seconds = work * file["sample_stats"].attrs["sampling_cpu_time"] / work.sum()
            size = int(file["magnetic/block_size"][:].sum())
            datasets = [item for group in file.values() for item in group.values()]
            written = sum(item.nbytes for item in datasets if None in item.maxshape)
        return Workload(seconds, 2 * size + 4, written / work.size)

    def resample(self, ladders: int, rungs: int) -> NDArray[np.float64]:
        """As (scan, ladder, rung). A rung has the times of the measured one at the same height."""
        scans = np.random.default_rng(1).integers(len(self.seconds), size=(2000, ladders, rungs))
        return self.seconds[scans, np.arange(rungs) * RUNGS // rungs]


def replay(
    load: Workload, seconds: NDArray[np.float64], link: tuple[float, float], rate: float
) -> float:
    """The seconds of a scan if each rung had a rank.

    A rank waits for its partner in each swap, and at each vote for all to have cast the one before.
    All wait while rank 0 gathers and writes a full buffer, which overstates the cost of that.
    """
    scans, ladders, rungs = seconds.shape
    exchange, vote = link
    ranks = ladders * rungs
    journal_bytes = load.journal_bytes * ranks
    between_gathers = math.ceil((2**20 + ranks * 2**16) / journal_bytes)
    clock, last_vote = np.zeros((ladders, rungs)), 0.0
    for scan in range(scans):
        clock += seconds[scan]
        colder = np.arange(scan % 2, rungs - 1, 2)
        swapped = np.maximum(clock[:, colder], clock[:, colder + 1]) + exchange
        clock[:, colder] = clock[:, colder + 1] = swapped
        if scan % SCANS_BETWEEN_VOTES == 0:
            clock = np.maximum(clock, last_vote) + vote * math.log2(ranks)
            last_vote = clock.max()
        if (scan + 1) % between_gathers == 0:
            clock[:] = clock.max()
    network_rate = 8 * load.message_doubles / exchange
    return float(clock.max() / scans + journal_bytes * (1 / rate + 1 / network_rate))


def model(bench: Bench) -> None:
    load, rate = Workload.measure(bench), journal_rate(bench)
    doubles = load.message_doubles
    links = {name: message_seconds(bench, doubles, flags) for name, flags in TRANSPORTS.items()}
    means = load.seconds.mean(axis=0) * 1e3
    print(f"a transition: {means.mean():.2f} ms, and {means.max():.2f} ms on the slowest rung")
    for name, (exchange, vote) in links.items():
        print(
            f"{name}: {8 * doubles} bytes in {exchange * 1e6:.1f} µs, a vote in {vote * 1e6:.1f} µs"
        )
    print(f"journal: {load.journal_bytes:.0f} bytes for a transition, at {rate / 1e6:.0f} MB/s\n")
    print("| Ranks | Ladders × rungs | A scan on one core |", " | ".join(links), "|")
    print("|---|---|---|---|---|")
    for ladders, rungs in SHAPES:
        seconds = load.resample(ladders, rungs)
        alone = seconds.sum() / len(seconds)
        spread = [replay(load, seconds, link, rate) for link in links.values()]
        cells = [f"{ladders * rungs}", f"{ladders} × {rungs}", f"{alone * 1e3:.0f} ms"]
        cells += [f"{scan * 1e3:.2f} ms, {alone / scan:.0f} times as fast" for scan in spread]
        print("|", " | ".join(cells), "|")


def main() -> None:
    build, config, *wanted = sys.argv[1:]
    parts = {"checkpoints": checkpoints, "memory": memory, "model": model}
    with tempfile.TemporaryDirectory(dir=build) as folder:
        for name in wanted:
            parts[name](Bench(Path(build), Path(config), Path(folder)))
            print(flush=True)


if __name__ == "__main__":
    main()
