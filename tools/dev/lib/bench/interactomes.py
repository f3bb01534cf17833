"""The parts that time a step on whole interactomes, from the end of a short chain."""

import json
import os
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from workbench import Figures, Settings, Workbench, assignments, last_state


@dataclass(frozen=True)
class Case:
    file: str
    rank: int
    transitions: int
    metric: list[float]  # given, which shortens the fall


CASES = {
    "HuRI": Case("huri.tsv.gz", 3, 250, [0.003, 12, 0.0015]),
    "Pathways": Case("pathways.tsv.gz", 3, 200, [0.0005, 12, 0.0006]),
    # All pairs are visited, at a cost that hardly depends on the position.
    "HuRI, 10 factors": Case("huri.tsv.gz", 10, 20, [0.003, 12, 0.0015]),
}
STEPS = 20


def fall(bench: Workbench, case: Case, config: Path, state: Path) -> Figures:
    """Runs the chain, and writes its last state."""
    settings: Settings = {
        "model.rank": case.rank,
        "sampler.steps": STEPS,
        "sampler.metric": case.metric,
        "sampler.magnetic.strength": 0.04,
    }
    lengths = {"run.warmup": case.transitions, "run.draws": 1, "run.thin_unidentified": 1}
    with bench.run(config, {**settings, **lengths}) as run:
        np.savetxt(state, last_state(run))
        return {
            "settings": {**settings, "sampler.step_size": float(run["tempering/step_size"][0, 0])},
            "nodes": len(run["posterior/node"]),
            "megabytes": bench.peak_megabytes(),
        }


def prepare(bench: Workbench, case: Case) -> tuple[Figures, list[object]]:
    """The chain's figures, and the timer's arguments. The chain takes minutes, so it is kept."""
    network = bench.network.with_name(case.file)
    if not network.exists():
        sys.exit(f"bench: there is no {network}; tools/get-data huri pathways downloads it")
    config = bench.eigenmodel(network)
    stem = f"{'quick' if bench.is_quick else 'full'}-{case.file.partition('.')[0]}-{case.rank}"
    state, saved = bench.area / f"{stem}.txt", bench.area / f"{stem}.json"
    if not saved.exists():
        saved.write_text(json.dumps(fall(bench, case, config, state)))
    figures = json.loads(saved.read_text())
    return figures, [config, *assignments({**figures.pop("settings"), "run.init": str(state)})]


def steps(bench: Workbench) -> list[Figures]:
    def measure(case: Case) -> Figures:
        figures, arguments = prepare(bench, case)
        return {**figures, **bench.time_steps(*arguments)}

    return [{name: measure(case) for name, case in CASES.items()} for _ in bench.seeds]


def accuracy(bench: Workbench) -> list[Figures]:
    return [
        {
            name: bench.time_steps("--error", *prepare(bench, case)[1])["error"]
            for name, case in CASES.items()
        }
    ]


def threads(bench: Workbench) -> list[Figures]:
    if len(os.sched_getaffinity(0)) < 2:
        return []

    def gain(case: Case) -> float:
        return float(bench.time_steps("--threads", 2, *prepare(bench, case)[1], cores=2)["gain"])

    return [{name: gain(case) for name, case in CASES.items()} for _ in bench.seeds]
