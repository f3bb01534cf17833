"""The benchmark's figures as Markdown: medians over the seeds, with the range in brackets."""

from collections.abc import Iterable, Iterator
from statistics import median

import numpy as np
from interactomes import CASES
from results import HEADLINES, PEER_NAMES, Results, distance, pairs_per_yardstick_pair, rates
from workbench import Figures

Row = list[str]

PATH_NAMES = {"avx512": "AVX-512", "avx2": "AVX2", "portable": "portable"}
STEP_CASES = {
    "paired": "protein network, paired L",
    "dense": "the same, dense L",
    "rank 1": "paired L, 1 factor",
    "rank 8": "paired L, 8 factors",
    "hidden": "paired L, a fifth of the pairs unobserved",
    "sphere": "six-dimensional sphere, dense L",
}


def number(value: float) -> str:
    """Three significant digits."""
    return f"{float(f'{value:.3g}'):,g}"


def spread(values: Iterable[float]) -> str:
    ordered = sorted(values)
    middle = number(median(ordered))
    return f"{middle} ({number(ordered[0])}-{number(ordered[-1])})" if ordered[1:] else middle


def markdown(header: Row, rows: Iterable[Row]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in rows]
    rule = "|" + "---|" * len(header)
    return "\n".join([f"| {' | '.join(header)} |", rule, *lines, ""]) if lines else ""


def headline_rows(paths: dict[str, Results]) -> Iterator[Row]:
    for name, measure in HEADLINES.items():
        measured = [measure(results) for results in paths.values()]
        if any(measured):
            yield [name, *(spread(values) if values else "" for values in measured)]


def sampler_row(name: str, chains: list[Figures], own: list[Figures] | None) -> Row:
    return [
        name.format(chains[0]["version"]),
        spread(rates(chains)),
        number(median(chain["ess"] for chain in chains)),
        number(median(1e6 * chain["seconds"] / chain["steps"] for chain in chains)),
        spread(chain["warmup_seconds"] for chain in chains),
        ", ".join(f"{x:.4g}" for x in np.mean([chain["mean"] for chain in chains], axis=0)),
        f"{distance(chains, own):.1f}" if own else "",
    ]


def sampler_rows(paths: dict[str, Results]) -> Iterator[Row]:
    for path, results in paths.items():
        if "chain" in results:
            yield sampler_row(f"mmhmc {{}}, {PATH_NAMES[path]}", results["chain"], None)
    first = next(iter(paths.values()))
    for part, name in PEER_NAMES.items():
        if part in first:
            yield sampler_row(f"{name} {{}}", first[part], first.get("chain"))


def step_rows(paths: dict[str, Results]) -> Iterator[Row]:
    for case, name in STEP_CASES.items():
        for path, results in paths.items():
            if timings := [seed[case] for seed in results.get("steps", [])]:
                parts = ("step", "force", "potential", "yardstick")
                yield [
                    name,
                    PATH_NAMES[path],
                    spread(timing["yardstick"] / timing["step"] for timing in timings),
                    *(number(1e6 * median(timing[key] for timing in timings)) for key in parts),
                    number(median(timing["steps"] for timing in timings)),
                ]


def interactome_rows(paths: dict[str, Results]) -> Iterator[Row]:
    for name in CASES:
        for path, results in paths.items():
            if timings := [repeat[name] for repeat in results.get("interactomes", [])]:
                parts = ("step", "force", "potential")
                gains = [repeat[name] for repeat in results.get("threads", [])]
                yield [
                    name,
                    PATH_NAMES[path],
                    spread(map(pairs_per_yardstick_pair, timings)),
                    *(number(1e3 * median(timing[key] for timing in timings)) for key in parts),
                    spread(gains) if gains else "",
                    number(timings[0]["megabytes"]),
                    "".join(f"{errors[name]:.0e}" for errors in results.get("accuracy", [])),
                ]


def tables(paths: dict[str, Results]) -> str:
    """Of the results for each vector path, the widest first."""
    samplers = ["Least ESS/s", "Least ESS", "Step, µs", "Warm-up, s", "Means", "Gap"]
    times = [f"{part}, µs" for part in ("Step", "Force", "Potential", "Yardstick")]
    steps = ["Path", "Steps per yardstick", *times, "Steps per potential"]
    long_times = [f"{part}, ms" for part in ("Step", "Force", "Potential")]
    large = ["Path", "Speed for each pair", *long_times, "Two threads", "MB", "Error"]
    parts = [
        markdown(["", *(PATH_NAMES[path] for path in paths)], headline_rows(paths)),
        markdown(["Sampler", *samplers], sampler_rows(paths)),
        markdown(["A step", *steps], step_rows(paths)),
        markdown(["Network", *large], interactome_rows(paths)),
    ]
    return "\n".join(part for part in parts if part)
