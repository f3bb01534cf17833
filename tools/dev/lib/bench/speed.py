"""The parts that time mmhmc alone. Each gives one set of figures for each seed."""

import os
from functools import partial
from pathlib import Path

import numpy as np
from workbench import (
    HERE,
    Figures,
    Settings,
    Workbench,
    assignments,
    execute,
    last_state,
    run_attribute,
)

PROTEIN_NODES = 230
LARGE_NODES = 2300


def time_step(bench: Workbench, config: Path, settings: Settings, seed: int) -> Figures:
    """Times the integrator at the tuning, and from the last draw, of a short run."""
    with bench.run(config, {**settings, "run.seed": seed, "run.draws": 10}) as run:
        tuning = {
            "sampler.step_size": float(run["tempering/step_size"][0, 0]),
            "sampler.steps": max(1, round(run["tempering/mean_steps"][0, 0])),
            "sampler.magnetic.strength": float(run["magnetic/strength"][0, 0]),
            "sampler.metric": run["magnetic/scale"][0, 0].tolist(),
            "run.init": str(bench.area / "state.txt"),
        }
        np.savetxt(bench.area / "state.txt", last_state(run))
    figures = bench.time_steps(config, *assignments({**settings, **tuning}))
    return {**figures, "steps": tuning["sampler.steps"]}


def hide_pairs(bench: Workbench, share: float) -> Path:
    """The protein network with that share of its pairs unobserved."""
    with bench.run(bench.eigenmodel(), {"run.warmup": 100, "run.draws": 1}) as run:
        network = run["observed_data/network"][:]
    hidden = np.tril(np.random.default_rng(1).random(network.shape) < share)
    cells = np.where(hidden | hidden.T | (network < 0), "NA", network.astype(str))
    path = bench.area / "hidden.csv"
    np.savetxt(path, cells, fmt="%s", delimiter=",")
    return path


def steps(bench: Workbench) -> list[Figures]:
    protein = bench.eigenmodel()
    paired: Settings = {"sampler.magnetic.structure": "paired"}
    dense: Settings = {"sampler.magnetic.structure": "dense"}
    lone: Settings = {"tempering.temperatures": 1, "run.warmup": 1000}
    cases = {
        "paired": (protein, paired),
        "dense": (protein, {**dense, "run.warmup": 300}),
        "rank 1": (protein, {**paired, "model.rank": 1}),
        "rank 8": (protein, {**paired, "model.rank": 8}),
        "hidden": (bench.eigenmodel(hide_pairs(bench, 0.2)), paired),
        "sphere": (HERE.parents[3] / "configs/bingham_vmf.yaml", {**dense, **lone}),
    }
    return [
        {name: time_step(bench, *case, seed) for name, case in cases.items()}
        for seed in bench.seeds
    ]


def whole_run(bench: Workbench, seed: int) -> Figures:
    """With nothing set, from the search to the finished file."""
    settings: Settings = {"tempering.temperatures": "auto", "run.warmup": "auto", "run.seed": seed}
    settings["run.draws"] = 20 if bench.is_quick else "auto"
    before = os.times()
    with bench.run(bench.eigenmodel(), settings) as run:
        after = os.times()
        sampling = run_attribute(run, "sampling_cpu_time")
    return {
        "seconds": sum(after[2:4]) - sum(before[2:4]),  # of the children
        "sampling": sampling,
        "megabytes": bench.peak_megabytes(),
        "round_trips": bench.summary()["tempering"]["round_trips"],
    }


def trips(bench: Workbench) -> list[Figures]:
    timed = [bench.beside_yardstick(partial(whole_run, bench, seed)) for seed in bench.seeds]
    return [{**figures, "yardstick": yardstick} for figures, yardstick in timed]


def ranks(bench: Workbench) -> list[Figures]:
    if len(os.sched_getaffinity(0)) < 2:
        return []

    settings = {"tempering.temperatures": 12, "run.warmup": 200, "run.draws": bench.iterations(800)}

    def seconds(seed: int, count: int) -> float:
        with bench.run(bench.eigenmodel(), {**settings, "run.seed": seed}, ranks=count) as run:
            return run_attribute(run, "sampling_time")

    return [{"one": seconds(seed, 1), "two": seconds(seed, 2)} for seed in bench.seeds]


def large(bench: Workbench) -> list[Figures]:
    """A network ten times the protein network's size, with eigenvalues to match."""
    network = bench.area / "large.csv"
    shape = ["--nodes", LARGE_NODES, "--eigenvalues", "1200,900,-1000", "--degree", 20]
    execute(bench.mmhmc, "simulate", *shape, "--hubs", 0.3, "--force", "-o", network)
    alike = {"run.warmup": 150, "sampler.steps": 10}
    figures = []
    for seed in bench.seeds:
        timed = time_step(bench, bench.eigenmodel(network), alike, seed)
        megabytes = bench.peak_megabytes()
        small = time_step(bench, bench.eigenmodel(), alike, seed)
        figures.append({"large": timed, "small": small, "megabytes": megabytes})
    return figures
