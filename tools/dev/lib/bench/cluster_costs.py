"""What tools/dev/bench-cluster runs once all is built: cluster_costs.py BUILD NETWORK PART..."""

import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import h5py
from cluster_model import model
from cluster_runs import Bench, Settings, TimedRun, call, mpirun

SLEEPERS = 64
# Ladders, rungs and seconds. With a short sleep, a few cores cannot keep up with the ranks.
SLEEPING_CASES = [(4, 16, 0.01), (4, 16, 0.04), (8, 8, 0.04)]
REPEATS = 3


def checkpoints(bench: Bench) -> None:
    """Two default intervals. The extra checkpoints early in a run count too."""
    settings = {"tempering.temperatures": 12, "run.warmup": 100, "run.draws": 10**6}
    line = bench.line(bench.protein(), "out.h5", settings, "--force", "--max-time=125s")
    call([*mpirun(2), *line], (75,))
    call([bench.program, "collect", str(bench.folder / "out.h5")])
    with h5py.File(bench.folder / "out.h5") as file:
        times = file["sample_stats"].attrs
        saving, total = times["checkpoint_time"], times["warmup_time"] + times["sampling_time"]
    print(
        f"Checkpoints, 12 rungs on 2 ranks: {saving:.3f} s of {total:.0f} s, {saving / total:.3%}"
    )


def memory(bench: Bench) -> None:
    """Trajectories of one step need the same memory as long ones, and less time."""
    print("| Draws | Output | Peak memory of a rank with all 12 rungs |\n|---|---|---|")
    settings = {"tempering.temperatures": 12, "run.warmup": 100, "sampler.steps": 1}
    for draws in (1000, 10000):
        line = bench.line(bench.protein(), "out.h5", {**settings, "run.draws": draws}, "--force")
        peak = int(call(["time", "--format=%M", *mpirun(1), *line]).stderr.split()[-1]) * 1024
        size = (bench.folder / "out.h5").stat().st_size
        print(f"| {draws:,} | {size / 1e6:.0f} MB | {peak / 1e6:.1f} MB |")


def extend(bench: Bench, model: Settings, name: str, settings: Settings, ranks: int) -> TimedRun:
    """Starts to extend a copy of warm.h5."""
    shutil.copy(bench.folder / "warm.h5", bench.folder / name)
    line = bench.line(model, name, settings, "--resume")
    return TimedRun([*mpirun(ranks), *line], bench.folder / name)


def sleepers(bench: Bench) -> None:
    """The ideal is the time asked of all the sleeps, shared evenly. Warm-up has none."""
    plugin = {"name": "plugin", "library": bench.helper("sleeping_plugin.so")}
    print(f"{SLEEPERS} ranks\n")
    print("| Ladders × rungs | A gradient | Ideal | Busiest rung | Taken | Efficiency |")
    print("|---|---|---|---|---|---|")
    for ladders, rungs, sleep in SLEEPING_CASES:
        settings: Settings = {"tempering.ladders": ladders, "tempering.temperatures": rungs}
        settings |= {"run.warmup": 150, "run.draws": 1}
        call(bench.line(plugin, "warm.h5", settings, "--force"))
        os.environ["GRADIENT_SECONDS"] = str(sleep)
        run = extend(bench, plugin, "out.h5", {**settings, "run.draws": 400}, SLEEPERS)
        del os.environ["GRADIENT_SECONDS"]
        seconds = run.await_start().seconds()
        with h5py.File(run.output) as file:
            # The hottest rung takes no step, but one gradient for its exact draw.
            slept = file["tempering/n_steps"][:, 1:].clip(min=1).sum(axis=1) * sleep
        ideal = slept.sum() / SLEEPERS
        times = " | ".join(f"{time:.1f} s" for time in (ideal, slept.max(), seconds))
        print(f"| {ladders} × {rungs} | {sleep * 1e3:g} ms | {times} | {ideal / seconds:.0%} |")


def pair(bench: Bench) -> None:
    """Two separate runs at once show what the machine's two cores can give."""
    print("| Ladders × rungs | 2 ranks over 1 | Two separate runs over one |\n|---|---|---|")
    for ladders in (1, 2):
        settings: Settings = {"tempering.ladders": ladders, "tempering.temperatures": 12}
        settings |= {"run.warmup": "auto", "run.draws": 1}
        call([*mpirun(2), *bench.line(bench.protein(), "warm.h5", settings, "--force")])
        settings["run.draws"] = 800 // ladders
        joined, separate = [], []
        for _ in range(REPEATS):
            one, two = (
                extend(bench, bench.protein(), "a.h5", settings, ranks).await_start().seconds()
                for ranks in (1, 2)
            )
            runs = [extend(bench, bench.protein(), name, settings, 1) for name in ("a.h5", "b.h5")]
            runs = [run.await_start() for run in runs]
            joined.append(one / two)
            separate.append(2 * one / max(run.seconds() for run in runs))
        ratios = [f"{statistics.median(values):.2f}" for values in (joined, separate)]
        print(f"| {ladders} × 12 |", " | ".join(ratios), "|")


def main() -> None:
    build, network, *wanted = sys.argv[1:]
    parts = {part.__name__: part for part in (checkpoints, memory, sleepers, pair, model)}
    with tempfile.TemporaryDirectory(dir=build) as folder:
        for name in wanted:
            parts[name](Bench(Path(build).resolve(), Path(network).resolve(), Path(folder)))
            print(flush=True)


if __name__ == "__main__":
    main()
