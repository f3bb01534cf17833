"""The paper's three tables: the best ESS of each sampler over a grid, with the identity metric."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from .markdown import mean_and_error, table
from .program import CORES, ROOT, Chain, Settings, measure_seeds, random_structure, shipped

METHODS = ("metropolis", "langevin", "canonical", "magnetic")
STEP_SIZES = (0.1, 0.01, 0.001)
PILOT_SEED = 1000
COLUMNS = ("Least ESS", "Mean ESS", "Least tail ESS", "Steps", "Least ESS/s")


@dataclass(frozen=True)
class Task:
    title: str
    config: Path
    model: Settings
    size: int  # of a state
    step_sizes: tuple[float, ...]
    step_counts: tuple[int, ...]
    trials: int
    published: tuple[int, ...]  # the paper's least ESS, for each of METHODS
    draws: int = 10_000
    structures: int = 5

    def seeds(self) -> range:
        return range(1, self.trials + 1)

    def shortened(self) -> "Task":
        grid = replace(self, step_sizes=self.step_sizes[:1], step_counts=self.step_counts[:2])
        return replace(grid, trials=2, draws=200, structures=2)


@dataclass(frozen=True)
class Outcome:
    """The trials of one sampler at one point of the grid. ESS is capped at the number of draws."""

    settings: Settings
    chains: list[Chain]

    def least(self) -> list[float]:
        return [min(chain.ess.min(), self.settings["run.draws"]) for chain in self.chains]

    def shortfall(self) -> float:
        return float(sum(self.settings["run.draws"] - ess for ess in self.least()))

    def mean(self) -> float:
        cap = self.settings["run.draws"]
        return float(np.mean([chain.ess.clip(max=cap).mean() for chain in self.chains]))


def reference_model(name: str) -> Settings:
    cases = json.loads((ROOT / "tests" / "reference" / "posteriors.json").read_text())
    return {f"model.{key}": value for key, value in cases[name]["model"].items()}


def tasks(games: Path | None) -> Iterator[Task]:
    """Without the real games, the last table is made on the synthetic ones."""
    yield Task(
        title="Linear Gaussian",
        config=shipped("linear_gaussian"),
        model={**reference_model("linear_gaussian"), "run.init": [0, 0, 0, 0]},
        size=4,
        step_sizes=STEP_SIZES,
        step_counts=(3, 5, 10, 100, 1000),
        trials=10,
        published=(22, 30, 8869, 9660),
    )
    yield Task(
        title="Bingham-von Mises-Fisher",
        config=shipped("bingham_vmf"),
        model=reference_model("bingham_vmf"),
        size=6,
        step_sizes=STEP_SIZES,
        step_counts=(5, 10, 100, 1000),
        trials=10,
        published=(370, 880, 6330, 10000),
    )
    published = {1: (12, 13, 6987, 6640), 3: (20, 23, 7989, 9893), 5: (29, 35, 6601, 9866)}
    for alpha, figures in published.items():
        yield Task(
            title=f"{'Volleyball' if games else 'SYNTHETIC games, not volleyball'}, α = {alpha}",
            config=shipped("team_skill"),
            model={"model.alpha": alpha, **({"model.games": str(games)} if games else {})},
            size=9 if games else 8,
            step_sizes=(0.01,),
            step_counts=(20,),
            trials=50,
            published=figures,
        )


def run_trials(task: Task, sampler: Settings, seeds: range) -> Outcome:
    settings = {**task.model, **sampler, "run.draws": task.draws}
    return Outcome(settings, measure_seeds(task.config, settings, seeds))


def with_best_structure(task: Task, sampler: Settings) -> Settings:
    """Chooses L on pilot runs of its own, so that the choice does not flatter the trials."""
    random = np.random.default_rng(task.size)
    candidates = [
        {**sampler, "sampler.magnetic.matrix": random_structure(task.size, random).tolist()}
        for _ in range(task.structures)
    ]
    pilots = range(PILOT_SEED, PILOT_SEED + max(task.trials // 10, 1))

    def uncapped_ess(candidate: Settings) -> float:
        return float(sum(chain.ess.min() for chain in run_trials(task, candidate, pilots).chains))

    return max(candidates, key=uncapped_ess)


def grid(task: Task, method: str) -> list[Settings]:
    """From the cheapest point to the dearest."""
    fixed = {"sampler.method": method, "sampler.metric": "identity", "run.warmup": 0}
    sized = [{**fixed, "sampler.step_size": size} for size in task.step_sizes]
    if method in ("metropolis", "langevin"):
        return sized
    return [{**point, "sampler.steps": count} for count in task.step_counts for point in sized]


def try_to_beat(task: Task, sampler: Settings, record: float) -> Outcome | None:
    """Runs the trials, but gives up once their shortfall from the cap reaches the record."""
    chains: list[Chain] = []
    for first in range(0, task.trials, CORES):
        batch = run_trials(task, sampler, task.seeds()[first : first + CORES])
        chains += batch.chains
        outcome = Outcome(batch.settings, chains)
        if outcome.shortfall() >= record:
            return None
    return outcome


def best_on_grid(task: Task, method: str) -> Outcome:
    """What running every trial at every point would choose, with ties going to the cheapest."""
    winners: list[Outcome] = []
    for sampler in grid(task, method):
        record = winners[-1].shortfall() if winners else np.inf
        if record == 0:
            break
        chosen = with_best_structure(task, sampler) if method == "magnetic" else sampler
        if outcome := try_to_beat(task, chosen, record):
            winners.append(outcome)
    return winners[-1]


def cells(outcome: Outcome) -> list[str]:
    """The figures that COLUMNS names."""
    least, error = mean_and_error(outcome.least())
    steps = np.mean([chain.steps for chain in outcome.chains])
    seconds = np.mean([chain.seconds for chain in outcome.chains])
    return [
        f"{least:,.0f} ± {error:,.0f}",
        f"{outcome.mean():,.0f}",
        f"{np.mean([chain.tail_ess.min() for chain in outcome.chains]):,.0f}",
        f"{steps / outcome.settings['run.draws']:.4g}",
        f"{least / seconds:,.0f}",
    ]


def remake(task: Task) -> str:
    rows = []
    for method, published in zip(METHODS, task.published, strict=True):
        best = best_on_grid(task, method)
        step_size = str(best.settings["sampler.step_size"])
        rows.append([method.title(), step_size, f"{published:,}", *cells(best)])
    title = f"{task.title}: {task.trials} trials of {task.draws:,} draws"
    return table(title, ["Sampler", "ε", "Paper", *COLUMNS], rows)


def remake_tuned(all_tasks: list[Task]) -> str:
    """The same trials with no sampler settings at all."""
    rows = [[task.title, *cells(run_trials(task, {}, task.seeds()))] for task in all_tasks]
    return table("Tuned defaults", ["Task", *COLUMNS], rows)
