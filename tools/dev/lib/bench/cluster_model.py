"""A model of hundreds of ranks, which replays the scans of a real run with measured costs."""

import math
import shutil
from dataclasses import dataclass

import h5py
import numpy as np
from cluster_runs import Bench, call, mpirun
from numpy.typing import NDArray

RUNGS = 12
LADDERS = [4, 16, 64]
DRAWS = 10000
SCANS_BETWEEN_VOTES = 32
LEAST_WRITE = 32768  # bytes
TRANSPORTS = {
    "shared memory": [],
    "loopback TCP": ["--mca", "pml", "ob1", "--mca", "btl", "tcp,self"],
}


@dataclass
class Workload:
    """What a real run of several ladders did on one core."""

    seconds: NDArray[np.float64]  # of each transition, as (ladder, scan, rung)
    message_doubles: int
    journal_bytes: float  # of a ladder in a scan


def sample(bench: Bench, settings: dict[str, object]) -> tuple[NDArray[np.int32], float]:
    """The steps of each transition, and the CPU seconds of them all."""
    settings = {"tempering.temperatures": RUNGS, **settings}
    call(bench.line(bench.protein(), "work.h5", settings, "--force"))
    with h5py.File(bench.folder / "work.h5") as file:
        return file["tempering/n_steps"][()], file["sample_stats"].attrs["sampling_cpu_time"]


def measure_work(bench: Bench) -> Workload:
    """Two short runs of different lengths of trajectory tell a step's cost from a transition's."""
    short = {"run.warmup": 40, "run.draws": 300, "tempering.path": "reference"}
    (few, quick), (many, slow) = (sample(bench, {**short, "sampler.steps": n}) for n in (1, 12))
    step = (slow - quick) / (many.sum() - few.sum())
    overhead = (quick / step - few.sum()) / few.size
    steps, seconds = sample(bench, {"tempering.ladders": 3, "run.warmup": "auto", "run.draws": 500})
    work = steps + overhead
    with h5py.File(bench.folder / "work.h5") as file:
        size = int(file["magnetic/block_size"][:].sum())
        datasets = [item for group in file.values() for item in group.values()]
        written = sum(item.nbytes for item in datasets if None in item.maxshape)
    print(f"a transition costs its steps and {overhead:.1f} more")
    return Workload(work * seconds / work.sum(), 2 * size + 4, written * RUNGS / work.size)


@dataclass
class Writing:
    """CPU seconds for all the draws."""

    journal: float  # of each leader
    begin: float  # of rank 0
    fill: float  # of each leader


def measure_writing(bench: Bench, ladders: int) -> Writing:
    settings = {"tempering.temperatures": RUNGS, "tempering.ladders": ladders}
    settings |= {"run.warmup": 0, "run.draws": DRAWS, "sampler.steps": 1}
    call(bench.line(bench.protein(), "wide.h5", settings, "--force", "--max-time=0.001"), (75,))
    words = call([bench.helper("time_output"), str(bench.folder / "wide.h5")]).stdout.split()
    shutil.rmtree(bench.folder / "wide.h5.run")
    return Writing(*map(float, words))


@dataclass
class Link:
    exchange: float
    vote: float
    bytes_per_second: float


def measure_link(bench: Bench, doubles: int, options: list[str]) -> Link:
    words = call([*mpirun(2), *options, bench.helper("time_messages"), str(doubles)]).stdout.split()
    return Link(float(words[0]), float(words[1]), 8 * doubles / float(words[0]))


def efficiency(load: Workload, ladders: int, link: Link, writing: Writing) -> float:
    """Each rung has a rank, and each ladder the scans of a measured one, drawn at random.

    A rank waits for its partner in each swap, and at each vote for its team to have cast the one
    before. The team waits while its leader gathers. The leader has the hottest rung, and writes
    every few scans. The output is begun when the slowest team is done, and all leaders then fill
    it at once.
    """
    random = np.random.default_rng(1)
    measured = np.arange(ladders) % len(load.seconds)
    between_gathers = math.ceil((2**20 + RUNGS * 2**16) / load.journal_bytes)
    between_writes = math.ceil(LEAST_WRITE / load.journal_bytes)
    clock, last_vote, work = np.zeros((ladders, RUNGS)), np.zeros((ladders, 1)), 0.0
    for scan in range(DRAWS):
        seconds = load.seconds[measured, random.integers(load.seconds.shape[1], size=ladders)]
        clock += seconds
        work += seconds.sum()
        colder = np.arange(scan % 2, RUNGS - 1, 2)
        swapped = np.maximum(clock[:, colder], clock[:, colder + 1]) + link.exchange
        clock[:, colder] = clock[:, colder + 1] = swapped
        if scan % between_writes == 0:
            clock[:, -1] += writing.journal / DRAWS * between_writes
        if scan % SCANS_BETWEEN_VOTES == 0:
            clock = np.maximum(clock, last_vote) + link.vote * math.log2(RUNGS)
            clock[:, -1] += link.vote  # a leader's look at the other teams' news
            last_vote = clock.max(axis=1, keepdims=True)
        if (scan + 1) % between_gathers == 0:
            clock[:] = clock.max(axis=1, keepdims=True)
    gathering = DRAWS * load.journal_bytes / link.bytes_per_second
    total = clock.max() + gathering + writing.begin + writing.fill
    # One core, too, must write the journals, which the measured scans include, and fill the output.
    return float((work / clock.size + writing.fill / RUNGS) / total)


def model(bench: Bench) -> None:
    load = measure_work(bench)
    means = load.seconds.mean(axis=1) * 1e3
    print(f"a transition: {means.mean():.2f} ms, and {means.max():.2f} ms on the slowest rung")
    doubles = load.message_doubles
    links = {name: measure_link(bench, doubles, flags) for name, flags in TRANSPORTS.items()}
    for name, link in links.items():
        exchange, vote = link.exchange * 1e6, link.vote * 1e6
        print(f"{name}: {8 * doubles} bytes in {exchange:.1f} µs, a vote in {vote:.1f} µs")
    print(f"\nA MODEL of {DRAWS:,} draws of {load.journal_bytes:.0f} bytes for each ladder\n")
    print("| Ranks | Ladders × rungs | Journal | Begin | Fill |", " | ".join(links), "|")
    print("|---|---|---|---|---|---|---|")
    for ladders in LADDERS:
        writing = measure_writing(bench, ladders)
        cells = [f"{ladders * RUNGS}", f"{ladders} × {RUNGS}"]
        cells += [f"{seconds:.2f} s" for seconds in (writing.journal, writing.begin, writing.fill)]
        cells += [f"{efficiency(load, ladders, link, writing):.0%}" for link in links.values()]
        print("|", " | ".join(cells), "|")
