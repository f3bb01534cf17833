"""From the parts' raw figures to the headline quantities. Each is a list over the seeds,
which is empty if a part that it needs has not been measured."""

import math
from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np
from speed import LARGE_NODES, PROTEIN_NODES
from workbench import Figures

Results = dict[str, list[Figures]]

PEER_NAMES = {"numpyro": "NumPyro", "mici": "Mici", "stan": "Stan"}
# Correct samplers pass this, in any of 48 comparisons, in about 1 run of 300.
MOST_STANDARD_ERRORS = 4


def rates(chains: list[Figures]) -> list[float]:
    return [chain["ess"] / chain["seconds"] for chain in chains]


def yardstick_rates(chains: list[Figures]) -> list[float]:
    return [chain["ess"] / chain["seconds"] * chain["yardstick"] for chain in chains]


def distance(chains: list[Figures], others: list[Figures]) -> float:
    """The largest gap between two samplers' pooled means and sds, in Monte Carlo errors."""
    gaps = []
    for moment in ("mean", "sd"):
        a, b = (np.mean([chain[moment] for chain in side], axis=0) for side in (chains, others))
        variance = sum(
            np.mean([np.square(chain[f"{moment}_error"]) for chain in side], axis=0) / len(side)
            for side in (chains, others)
        )
        gaps.append(np.abs(a - b) / np.sqrt(variance))
    return float(np.max(gaps))


def disagreeing_peers(results: Results) -> list[str]:
    return [
        name
        for part, name in PEER_NAMES.items()
        if {part, "chain"} <= results.keys()
        and not distance(results[part], results["chain"]) < MOST_STANDARD_ERRORS
    ]


def lead(peer: str, results: Results) -> list[float]:
    """Each side is set against its own yardstick, so that the machine's noise cancels."""
    if peer not in results:
        return []
    theirs = median(yardstick_rates(results[peer]))
    return [rate / theirs for rate in yardstick_rates(results.get("chain", []))]


def each(part: str, quantity: Callable[[Figures], float]) -> Callable[[Results], list[float]]:
    return lambda results: [quantity(figures) for figures in results.get(part, [])]


def steps_per_yardstick(case: str) -> Callable[[Results], list[float]]:
    return each("steps", lambda seed: seed[case]["yardstick"] / seed[case]["step"])


def trip_cost(run: Figures) -> float:
    trips = run["round_trips"]
    return float(run["sampling"] / run["yardstick"] / trips) if trips else math.inf


def per_pair(timing: Figures, nodes: int) -> float:
    return float(timing["step"] / timing["yardstick"] / (nodes * (nodes - 1)))


def pairs_per_yardstick_pair(timing: Figures) -> float:
    """How many times faster a step is than the yardstick, pair for pair."""
    return 1 / (per_pair(timing, timing["nodes"]) * PROTEIN_NODES * (PROTEIN_NODES - 1))


def growth(run: Figures) -> float:
    return per_pair(run["large"], LARGE_NODES) / per_pair(run["small"], PROTEIN_NODES)


HEADLINES: dict[str, Callable[[Results], list[float]]] = {
    "Least ESS/s, over Stan's": partial(lead, "stan"),
    "Least ESS/s, over Mici's": partial(lead, "mici"),
    "Least ESS/s, over NumPyro's": partial(lead, "numpyro"),
    "Least ESS per yardstick": lambda results: yardstick_rates(results.get("chain", [])),
    "Steps per yardstick, paired L": steps_per_yardstick("paired"),
    "Steps per yardstick, dense L": steps_per_yardstick("dense"),
    "Steps per yardstick, six-dimensional sphere": steps_per_yardstick("sphere"),
    "Yardsticks for a tempered run": each("trips", lambda run: run["seconds"] / run["yardstick"]),
    "Yardsticks of sampling for a round trip": each("trips", trip_cost),
    "Speed of 2 ranks over 1, 12 rungs": each("ranks", lambda run: run["one"] / run["two"]),
    "Speed of 2 threads over 1, HuRI": each("threads", lambda run: run["HuRI"]),
    f"Time per pair at {LARGE_NODES:,} nodes, over that at {PROTEIN_NODES}": each("large", growth),
    f"MB for a rank at {LARGE_NODES:,} nodes": each("large", lambda run: run["megabytes"]),
    "MB for a tempered run on one rank": each("trips", lambda run: run["megabytes"]),
}
