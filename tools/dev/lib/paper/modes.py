"""The paper's mode-finding figure: where untempered chains go from its start, under each L."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .markdown import table
from .program import Array, Settings, in_parallel, random_structure, shipped, untempered_run

RANK = 3
# The identity metric, but for light eigenvalues, which have 100 units to travel from the start.
SCALES = [1, 100, 1]
COLOURS = ("tab:gray", "tab:green", "tab:blue", "tab:red")  # by the count of positive eigenvalues


@dataclass(frozen=True)
class Design:
    """The paper gives its start and twenty chains, but not their steps or their length."""

    chains: int = 20
    structures: int = 5
    transitions: int = 200
    steps: int = 20
    step_size: float = 0.005


QUICK = Design(chains=2, structures=1, transitions=8, steps=5)


@dataclass(frozen=True)
class Paths:
    potential: Array  # (chain, transition)
    eigenvalues: Array  # (chain, transition, factor)
    acceptance: float

    def positives(self) -> Array:
        """How many eigenvalues each chain ends with above zero."""
        return np.asarray((self.eigenvalues[:, -1] > 0).sum(axis=1))

    def settled(self) -> Array:
        """Each chain's mean potential over its last quarter."""
        return np.asarray(np.array_split(self.potential, 4, axis=1)[-1].mean(axis=1))


def singular_start(config: Path, model: Settings) -> Array:
    """U and the eigenvalues from the network's singular values, and an intercept of 0."""
    tiny = {**model, "run.warmup": 0, "run.draws": 1}
    with untempered_run(config, tiny) as output, h5py.File(output) as file:
        vectors, values, _ = np.linalg.svd(file["observed_data/network"][:] == 1)
    return np.concatenate([vectors[:, :RANK].T.ravel(), values[:RANK], [0.0]])


def follow(config: Path, settings: Settings) -> Paths:
    with untempered_run(config, settings) as output, h5py.File(output) as file:
        return Paths(
            -file["sample_stats/lp"][:],
            file["posterior/eigenvalues"][:],
            float(file["sample_stats/acceptance_rate"][:].mean()),
        )


def explore(config: Path, model: Settings, design: Design) -> dict[str, Paths]:
    start = singular_start(config, model)
    common = {
        **model,
        "sampler.step_size": design.step_size,
        "sampler.steps": design.steps,
        "sampler.metric": SCALES,
        "tempering.ladders": design.chains,
        "run.init": start.tolist(),
        "run.warmup": 0,
        "run.draws": design.transitions,
    }
    samplers: dict[str, Settings] = {"Canonical": {"sampler.method": "canonical"}}
    with tempfile.TemporaryDirectory() as folder:
        for number in range(1, design.structures + 1):
            matrix = f"{folder}/{number}.txt"
            np.savetxt(matrix, random_structure(start.size, np.random.default_rng(number)))
            samplers[f"L {number}"] = {"sampler.magnetic.matrix": matrix, "run.seed": 1 + number}
        paths = in_parallel(lambda sampler: follow(config, common | sampler), samplers.values())
    return dict(zip(samplers, paths, strict=True))


def draw(results: dict[str, Paths], title: str, image: Path) -> None:
    figure = Figure(figsize=(2 + 1.6 * len(results), 3.6), layout="constrained")
    panels = figure.subplots(1, len(results), sharey=True)
    for axes, (name, paths) in zip(panels, results.items(), strict=True):
        for potential, positives in zip(paths.potential, paths.positives(), strict=True):
            axes.plot(potential, color=COLOURS[positives], lw=0.5, alpha=0.6)
        axes.set(title=name, xlabel="transition")
    settled = np.concatenate([paths.settled() for paths in results.values()])
    panels[0].set(ylabel="potential", ylim=(settled.min() - 80, settled.max() + 250))
    seen = np.unique([paths.positives() for paths in results.values()])
    keys = [Line2D([], [], color=COLOURS[count], label=signature(count)) for count in seen]
    panels[-1].legend(handles=keys, title="final signs")
    figure.suptitle(title)
    figure.savefig(image, dpi=90)


def signature(positives: int) -> str:
    return "+" * positives + "−" * (RANK - positives)


def endings(paths: Paths, positives: int) -> str:
    settled = paths.settled()[paths.positives() == positives]
    return f"{settled.size} (at {np.median(settled):,.0f})" if settled.size else "0"


def remake(image: Path, network: Path | None, design: Design) -> str:
    """Without the real network, the figure is made on the synthetic one."""
    if network:
        results = explore(shipped("protein"), {"model.network": str(network)}, design)
    else:
        results = explore(shipped("synthetic"), {}, design)
    title = f"Modes of the {'protein' if network else 'SYNTHETIC'} network: {design.chains} chains"
    draw(results, title, image)
    counts = range(RANK, -1, -1)
    rows = [
        [name, *(endings(paths, count) for count in counts), f"{paths.acceptance:.2f}"]
        for name, paths in results.items()
    ]
    return table(title, ["Sampler", *map(signature, counts), "Acceptance"], rows)
