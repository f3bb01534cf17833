"""What tools/bench-cluster runs once all is built: cluster_costs.py BUILD CONFIG PART..."""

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

TRANSPORTS = {
    "shared memory": [],
    "loopback TCP": ["--mca", "pml", "ob1", "--mca", "btl", "tcp,self"],
}


def mpirun(ranks: int) -> list[str]:
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return ["mpirun", "-n", str(ranks), "--mca", "btl_tcp_if_include", "lo", *as_root]


@dataclass
class Bench:
    build: Path
    config: Path
    folder: Path

    @property
    def output(self) -> Path:
        return self.folder / "out.h5"

    def run(self, ranks: int, rungs: int, draws: int, *flags: str) -> float:
        """Samples into `output`, and returns the peak megabytes of the largest process."""
        program = str(self.build / "src/mmhmc")
        settings = [f"tempering.temperatures={rungs}", "tempering.ladders=1", f"run.draws={draws}"]
        line = ["time", "--format=%M", *(mpirun(ranks) if ranks > 1 else []), program, "run"]
        line += [str(self.config), "-o", str(self.output), "--force", "--quiet", *flags]
        line += [word for setting in settings for word in ("--set", setting)]
        done = subprocess.run(line, capture_output=True, text=True, check=False)
        if done.returncode == 75:
            subprocess.run([program, "collect", self.output], capture_output=True, check=True)
        elif done.returncode:
            sys.exit(f"bench-cluster: the run failed:\n{done.stderr}")
        return int(done.stderr.split()[-1]) * 1024 / 1e6


def checkpoints(bench: Bench) -> None:
    """Two default intervals. The checkpoints at the start and after warm-up count too."""
    bench.run(2, 48, 10**6, "--max-time", "125s")
    with h5py.File(bench.output) as file:
        times = file["sample_stats"].attrs
        saving, total = times["checkpoint_time"], times["warmup_time"] + times["sampling_time"]
    print(
        f"Checkpoints, 48 rungs on 2 ranks: {saving:.3f} s of {total:.0f} s, {saving / total:.3%}"
    )


def memory(bench: Bench) -> None:
    print("| Draws, 48 rungs on 2 ranks | Output | Peak memory of a rank |\n|---|---|---|")
    for draws in (1000, 10000):
        peak = bench.run(2, 48, draws)
        print(f"| {draws:,} | {bench.output.stat().st_size / 1e6:.0f} MB | {peak:.1f} MB |")


def message_seconds(bench: Bench, doubles: int, options: list[str]) -> tuple[float, float]:
    """Of an exchange, and of a vote."""
    timer = str(bench.build / "tools/benchmark/time_messages")
    words = subprocess.check_output([*mpirun(2), *options, timer, str(doubles)], text=True).split()
    return float(words[0]), float(words[1])


def journal_rate(bench: Bench) -> float:
    """The bytes that one core can copy, checksum and append in a second."""
    block, count = os.urandom(4 << 20), 64
    with (bench.folder / "journal").open("wb", buffering=0) as file:
        start = time.perf_counter()
        for _ in range(count):
            copy = bytearray(block)
            zlib.crc32(copy)
            file.write(copy)
        return len(block) * count / (time.perf_counter() - start)


@dataclass
class Workload:
    """What a real run did on one core."""

    seconds: NDArray[np.float64]  # of each transition, as (scan, rung)
    message_doubles: int
    journal_bytes: float  # in a scan

    @staticmethod
    def measure(bench: Bench, rungs: int) -> "Workload":
        bench.run(1, rungs, 400)
        with h5py.File(bench.output) as file:
            # One more, for the accurate potential that ends a transition.
            work = file["tempering/n_steps"][0] + 1.0
            seconds = work * file["sample_stats"].attrs["sampling_cpu_time"] / work.sum()
            size = int(file["magnetic/block_size"][:].sum())
        return Workload(seconds, 2 * size + 2, bench.output.stat().st_size / len(work))


def replay(load: Workload, exchange: float, vote: float, rate: float) -> float:
    """The seconds of a scan if each rung had a rank, and waited only for its partner in the swap.

    All ranks also wait while rank 0 gathers and writes a full buffer. That overstates its cost, as
    does charging a whole vote to every scan.
    """
    scans, ranks = load.seconds.shape
    buffer = 2**20 + ranks * 2**16
    between_gathers = math.ceil(buffer / load.journal_bytes)
    network_rate = 8 * load.message_doubles / exchange
    clock = np.zeros(ranks)
    for scan, seconds in enumerate(load.seconds):
        clock += seconds + vote * math.log2(ranks)
        colder = np.arange(scan % 2, ranks - 1, 2)
        clock[colder] = clock[colder + 1] = np.maximum(clock[colder], clock[colder + 1]) + exchange
        if (scan + 1) % between_gathers == 0:
            clock[:] = clock.max()
    return float(clock.max() / scans + load.journal_bytes * (1 / rate + 1 / network_rate))


def model(bench: Bench) -> None:
    loads = {rungs: Workload.measure(bench, rungs) for rungs in (16, 48, 128, 256)}
    doubles, rate = loads[16].message_doubles, journal_rate(bench)
    links = {name: message_seconds(bench, doubles, flags) for name, flags in TRANSPORTS.items()}
    for name, (exchange, vote) in links.items():
        print(
            f"{name}: {8 * doubles} bytes in {exchange * 1e6:.1f} µs, a vote in {vote * 1e6:.1f} µs"
        )
    print(f"journal: {rate / 1e6:.0f} MB/s\n")
    print("| Rungs and ranks | A scan on one core, measured |", " | ".join(links), "|")
    print("|---|---|---|---|")
    for rungs, load in loads.items():
        alone = load.seconds.sum(axis=1).mean()
        spread = [replay(load, *link, rate) for link in links.values()]
        cells = [
            f"{seconds * 1e3:.2f} ms, {alone / seconds:.0f} times as fast" for seconds in spread
        ]
        print(f"| {rungs} | {alone * 1e3:.1f} ms |", " | ".join(cells), "|")


def main() -> None:
    build, config, *wanted = sys.argv[1:]
    parts = {"checkpoints": checkpoints, "memory": memory, "model": model}
    with tempfile.TemporaryDirectory(dir=build) as folder:
        for name in wanted:
            parts[name](Bench(Path(build), Path(config), Path(folder)))
            print(flush=True)


if __name__ == "__main__":
    main()
