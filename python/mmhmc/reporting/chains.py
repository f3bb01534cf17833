"""Traces, densities and rank plots."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from .chart import GREY, Chart, colour, literal, panels
from .run import Floats, Run

MOST_ELEMENTS = 8
MOST_DRAWS = 20_000
MOST_RANKED_CHAINS = 8
RANK_BINS = 20


def chosen_series(run: Run) -> dict[str, Floats]:
    """The elements that mixed worst, in the summary's order, and the potential."""
    elements = dict(zip(run.summary["variables"], run.elements()))
    estimates = run.summary["variables"]
    varying = [name for name in elements if not estimates[name]["constant"]]
    worst = sorted(varying, key=lambda name: estimates[name]["ess_bulk"] or 0)[:MOST_ELEMENTS]
    series = {
        name: run.draws(dataset, MOST_DRAWS, *index)
        for name, (dataset, index) in elements.items()
        if name in worst
    }
    if not series or not run.summary["potential"]["constant"]:
        series["potential"] = -run.draws("sample_stats/lp", MOST_DRAWS)
    return series


def draw_traces(axes: Axes, chains: Floats, stride: int) -> None:
    for i, chain in enumerate(chains):
        axes.plot(stride * np.arange(len(chain)), chain, color=colour(i), lw=0.4, alpha=0.7)
    axes.margins(x=0)


def draw_densities(axes: Axes, chains: Floats) -> None:
    finite = chains[np.isfinite(chains)]
    bins = int(np.clip(np.sqrt(chains.shape[1]), 5, 50))
    if finite.size and np.ptp(finite) > 1e-12 * np.abs(finite).max():
        edges = np.linspace(finite.min(), finite.max(), bins + 1)
        for i, chain in enumerate(chains):
            axes.stairs(np.histogram(chain, edges)[0], edges, color=colour(i))
    axes.set_yticks([])
    axes.locator_params(axis="x", nbins=4)
    axes.spines["left"].set_visible(False)


def draw_ranks(axes: Axes, chains: Floats) -> None:
    """A single chain is cut into quarters, which are ranked against each other."""
    ordered = np.sort(chains, axis=None)
    ranks = sum(np.searchsorted(ordered, chains, side) for side in ("left", "right"))
    shares = np.asarray(ranks) / (2 * chains.size)
    rows = np.array_split(shares[0], 4) if len(chains) == 1 else list(shares[:MOST_RANKED_CHAINS])
    edges = np.linspace(0, 1, RANK_BINS + 1)
    heights = np.array([np.histogram(row, edges)[0] * RANK_BINS / max(len(row), 1) for row in rows])
    unit = 0.9 / max(heights.max(), 1.5)
    for i, height in enumerate(heights):
        tint = colour(i if len(chains) > 1 else 0)
        axes.stairs(unit * height - i, edges, baseline=-i, fill=True, color=tint, alpha=0.7)
        axes.axhline(unit - i, color=GREY, lw=0.7, ls="--")
    axes.set(xlim=(0, 1), yticks=[])
    axes.spines["left"].set_visible(False)


def charts(run: Run) -> Iterator[Chart]:
    series = chosen_series(run)
    figure, rows = panels(
        len(series), 3, 0.6 + 1.3 * len(series), gridspec_kw={"width_ratios": [2, 1, 1]}
    )
    stride = run.stride(MOST_DRAWS // run.summary["chains"])
    for (name, chains), (trace, density, ranks) in zip(series.items(), rows):
        draw_traces(trace, chains, stride)
        draw_densities(density, chains)
        draw_ranks(ranks, chains)
        trace.set_ylabel(literal(name, 18))
    single = run.summary["chains"] == 1
    titles = ["Trace", "Density", "Ranks, by quarter" if single else "Ranks, by chain"]
    for axes, title in zip(rows[0], titles):
        axes.set_title(title)
    rows[-1, 0].set_xlabel("draw")
    shows = "The posterior's draws, with a colour for each chain."
    if len(run.summary["variables"]) > MOST_ELEMENTS:
        shows += f" These are the {MOST_ELEMENTS} elements with the least ESS."
    yield Chart(
        "chains",
        "Traces, densities and ranks",
        shows,
        "traces are level bands, densities coincide, and rank bars stay near the dashed line.",
        figure,
    )
