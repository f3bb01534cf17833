"""The tuned defaults against tuned canonical HMC, by least ESS per step, on each shipped model."""

import sys

import numpy as np

from .markdown import mean_and_error, table
from .program import Chain, Settings, measure_seeds, shipped


def per_step(chains: list[Chain]) -> tuple[float, float]:
    return mean_and_error([chain.ess.min() / chain.steps for chain in chains])


def tail_per_step(chains: list[Chain]) -> float:
    return float(np.mean([chain.tail_ess.min() / chain.steps for chain in chains]))


def compare(name: str, settings: Settings, seeds: range) -> list[str]:
    ours = measure_seeds(shipped(name), settings, seeds)
    theirs = measure_seeds(shipped(name), {**settings, "sampler.method": "canonical"}, seeds)
    (default, default_error), (canonical, canonical_error) = per_step(ours), per_step(theirs)
    ratio = default / canonical
    error = ratio * np.hypot(default_error / default, canonical_error / canonical)
    print(f"paper: on {name} the ratio is {ratio:.2f} ± {error:.2f}", file=sys.stderr)
    return [
        f"`{name}`",
        str(len(seeds)),
        f"{default:.3f}",
        f"{canonical:.3f}",
        f"{ratio:.2f} ± {error:.2f}",
        f"{tail_per_step(ours) / tail_per_step(theirs):.2f}",
    ]


def remake(configs: dict[str, Settings], quick: bool) -> str:
    chains, warmup, draws = (2, 50, 100) if quick else (12, 1000, 2000)
    length = {"run.warmup": warmup, "run.draws": draws}
    rows = [compare(name, data | length, range(1, 1 + chains)) for name, data in configs.items()]
    header = ["Config", "Chains", "Defaults", "Canonical", "Ratio", "Ratio in the tails"]
    return table(f"Least ESS per step, in chains of {draws:,} draws", header, rows)
