"""The eigenmodel's coefficients and latent space, and its fit against the posterior predictive."""

import csv
import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import LogNorm
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from ...program import mmhmc
from ..chart import GREY, Chart, colour, literal, panels
from ..markup import element, number, table
from ..run import Floats, Run

ALIGNED_DRAWS = 2000
PREDICTING_DRAWS = 2000
LABELLED_NODES = 6
LABEL_LETTERS = 16
LETTER_WIDTH, MARGIN = 0.028, 0.08
"""As shares of the points' range."""
PREDICTIONS = 10
INTERVAL_DRAWS = 20_000
MOST_COEFFICIENTS = 24
MOST_EDGES = 5000
MOST_LEVEL_TICKS = 9
ROOMY_NODES = 1000
"""Up to this many, a figure has room to show each node in full."""


def exported(run: Run, table: str, *flags: str, draws: int = 0) -> dict[str, list[str]]:
    """The columns of a table of `mmhmc export`, with the names as they were before it guarded them.
    It is made from at most so many draws, if that is given."""
    thin = run.stride(draws // run.summary["chains"]) if draws else 1
    text = mmhmc("export", table, run.path, "--thin", str(thin), *flags)
    rows = csv.reader(io.StringIO(text, newline=""))
    columns: dict[str, list[str]] = {heading: [] for heading in next(rows)}
    for row in rows:
        for column, value in zip(columns.values(), row):
            column.append(value.removeprefix("'"))
    return columns


def edges_among(run: Run, names: list[str]) -> NDArray[np.intp]:
    """(edge, end)"""
    places = {name: place for place, name in enumerate(names)}
    edges = exported(run, "edges")
    return np.array([[places[n] for n in edges[end]] for end in ("node", "other_node")], np.intp).T


def label_far_nodes(axes: Axes, points: Floats, names: list[str]) -> None:
    """From the outside in, passing over a node whose label would cover another. A long label slides
    inwards to stay off the axes. A ring marks the node where that could be in doubt."""
    span = np.maximum(np.ptp(points, axis=0), 1e-300)
    scaled = points / span
    left, right = scaled[:, 0].min() - MARGIN, scaled[:, 0].max() + MARGIN
    taken: list[tuple[float, float, float]] = []
    halo = [withStroke(linewidth=2, foreground="white")]
    for node in np.argsort(-np.hypot(*scaled.T)):
        half = min(len(names[node]), LABEL_LETTERS) * LETTER_WIDTH / 2
        x, y = min(max(scaled[node, 0], left + half), right - half), scaled[node, 1]
        if all(abs(x - a) > max(half + h, 0.3) or abs(y - b) > 0.07 for a, b, h in taken):
            taken.append((x, y, half))
            label, place = literal(names[node], LABEL_LETTERS), (x * span[0], y * span[1])
            axes.annotate(
                label, place, (0, 6), textcoords="offset points", ha="center", path_effects=halo
            )
            if x != scaled[node, 0] or len(names) > ROOMY_NODES:
                axes.plot(*points[node], "o", ms=5, mfc="none", mec="black", mew=0.8, zorder=4)
        if len(taken) == LABELLED_NODES:
            return


def draw_crowd(axes: Axes, points: Floats, degrees: NDArray[np.intp]) -> PathCollection:
    """Small dots, whose colours tell the degrees apart where they overlap."""
    order = np.argsort(degrees, kind="stable")
    shown = np.maximum(degrees[order], 1)
    sizes = 1 + 40 * shown / shown[-1]
    style: dict[str, Any] = {"norm": LogNorm(1, max(shown[-1], 10)), "lw": 0, "rasterized": True}
    return axes.scatter(points[order, 0], points[order, 1], sizes, shown, zorder=2, **style)


def latent_space(run: Run) -> Chart:
    columns = exported(run, "positions", draws=ALIGNED_DRAWS)
    rank = int(columns["factor"][-1]) + 1
    names = columns["node"][::rank]
    positions = np.array(columns["mean"], float).reshape(-1, rank)
    titles = [f"factor {k} (λ {'>' if columns['sign'][k] == '1' else '<'} 0)" for k in range(rank)]
    edges = edges_among(run, names)
    degrees = np.bincount(edges.ravel(), minlength=len(names))
    if rank == 1:
        positions = np.column_stack([positions, degrees])
        titles.append("degree")
    shows = "Each node's mean aligned position, sized by degree, with the observed edges."
    if len(edges) > MOST_EDGES:
        shows = shows.replace("the observed", f"a random {MOST_EDGES:,} of the {len(edges):,}")
        edges = np.random.default_rng(1).choice(edges, MOST_EDGES, replace=False)
    opacity = np.clip(10 / np.sqrt(len(edges) + 1), 0.03, 1)
    is_crowded = len(names) > ROOMY_NODES
    if is_crowded:
        shows += " Hubs are drawn on top, and lighter."
    views = [(0, 1), (0, 2)][: min(2, positions.shape[1] - 1)]
    figure, [row] = panels(1, len(views), 4.8)
    for axes, (x, y) in zip(row, views):
        points = positions[:, [x, y]]
        lines = LineCollection(list(points[edges]), color=GREY, lw=0.5, alpha=opacity)
        lines.set_rasterized(is_crowded)
        axes.add_collection(lines)
        if is_crowded:
            dots = draw_crowd(axes, points, degrees)
        else:
            sizes = 8 + 90 * degrees / max(degrees.max(), 1)
            axes.scatter(*points.T, s=sizes, color=colour(0), edgecolors="white", lw=0.4, zorder=2)
        label_far_nodes(axes, points, names)
        axes.set(xlabel=titles[x], ylabel=titles[y])
        axes.margins(MARGIN)
    if is_crowded:
        figure.colorbar(dots, ax=row, label="degree", aspect=40)
    share = max(mode["share"] for mode in run.summary["modes"])
    if share < 0.995:
        shows += f" It is from the commonest signature alone, which has {share:.0%} of the draws."
    return Chart(
        "network",
        "The network in its latent space",
        shows,
        "edges join nodes on one side of a factor with λ > 0, and cross a factor with λ < 0.",
        figure,
    )


def covariate_names(run: Run) -> list[str]:
    prefix = "coefficients["
    return [name[len(prefix) : -1] for name in run.summary["variables"] if name.startswith(prefix)]


def degree_check(run: Run) -> Chart:
    of = {k: np.array(v, float) for k, v in exported(run, "degrees").items() if k != "node"}
    observed = of["observed"]
    is_crowded = len(observed) > ROOMY_NODES
    figure, [[ordered, nodes]] = panels(1, 2, 3.8)
    places = np.arange(1, len(observed) + 1)
    band = {"color": colour(5), "lw": 1.5, "step": "mid", "rasterized": is_crowded}
    ordered.fill_between(
        places, of["ranked_q5"], of["ranked_q95"], label="90% predictive band", **band
    )
    ordered.plot(
        places, observed, ".", color="black", ms=3, label="observed", rasterized=is_crowded
    )
    ordered.set(xlabel="nodes, in order of degree", ylabel="degree")
    ordered.legend()
    shows = (
        f"The observed degrees, and those of {of['networks'][0]:.0f} networks drawn from the "
        "posterior."
    )
    shown = places - 1
    if is_crowded:
        shown = np.unique(np.geomspace(1, len(observed), ROOMY_NODES).astype(int)) - 1
        shows += f" The right panel has {len(shown)} nodes, spread from the hubs to the leaves."
        ordered.set_xscale("log")
        for set_scale in (ordered.set_yscale, nodes.set_xscale, nodes.set_yscale):
            set_scale("symlog", linthresh=1, linscale=0.3)
        ordered.set_ylim(0, 1.3 * max(observed[0], of["ranked_q95"][0], 1))
    spread = observed[shown] + np.random.default_rng(2).uniform(-0.25, 0.25, len(shown))
    nodes.vlines(spread, of["q5"][shown], of["q95"][shown], color=colour(5), lw=0.8, alpha=0.6)
    nodes.plot(spread, of["median"][shown], ".", color=colour(0), ms=4)
    nodes.plot(*[[0, observed[0]]] * 2, color=GREY, lw=0.7, ls="--")
    nodes.set(xlabel="a node's observed degree", ylabel="its predicted degree, with 90% interval")
    return Chart(
        "degrees",
        "Degrees against the posterior predictive",
        shows,
        "the points stay in the band, and most intervals cross the diagonal; if not, the model "
        "fits poorly, however well it was sampled.",
        figure,
    )


def draw_checks(axes: Axes, checks: dict[str, dict[str, float]]) -> None:
    """Each observed value over its predictive interval."""
    low, middle, high, observed = (
        [check[key] for check in checks.values()] for key in ("q5", "median", "q95", "observed")
    )
    places = range(len(checks))
    axes.vlines(places, low, high, color=colour(5), lw=12, label="90% predictive interval")
    axes.plot(places, middle, "_", color=colour(0), ms=12, label="its median")
    axes.plot(places, observed, "o", color="black", ms=5, label="observed")
    slant: dict[str, Any] = (
        {"rotation": 35, "ha": "right"} if len(checks) > MOST_LEVEL_TICKS else {}
    )
    axes.set_xticks(places, list(checks), **slant)
    axes.set_xlim(-0.7, len(checks) - 0.3)
    axes.set_ylim(0, 1.1 * max(*high, *observed) or 1)


def triangle_check(fit: dict[str, dict[str, float]]) -> Chart:
    widths = {"width_ratios": [1, 1, 5]}
    figure, [[closure, mean, counts]] = panels(1, 3, 3.4, gridspec_kw=widths)
    draw_checks(closure, {"transitivity": fit["transitivity"]})
    draw_checks(mean, {"shared partners\nof an edge": fit["mean_shared_partners"]})
    prefix = "shared_partners["
    draw_checks(counts, {k[len(prefix) : -1]: fit[k] for k in fit if k.startswith(prefix)})
    counts.set(xlabel="partners that an edge's ends share", ylabel="edges")
    counts.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=3)
    return Chart(
        "triangles",
        "Triangles against the posterior predictive",
        "Transitivity, the share of two-edge paths that a third edge closes, and the partners "
        "that the ends of an edge have in common: observed, and in networks drawn from the "
        "posterior.",
        "most points lie in their bars; transitivity above its bar means more clustering than "
        "the model explains, which more factors or covariates may mend.",
        figure,
    )


def coefficient_chart(run: Run, names: list[str]) -> Chart:
    """Each on an axis of its own, as their units differ."""
    draws = run.draws("posterior/coefficients", INTERVAL_DRAWS).reshape(-1, len(names))
    shown = names[:MOST_COEFFICIENTS]
    figure, rows = panels(len(shown), 1, 0.3 + 0.6 * len(shown))
    for [axes], name, values in zip(rows, shown, draws.T):
        far_low, low, middle, high, far_high = np.quantile(values, [0.05, 0.25, 0.5, 0.75, 0.95])
        axes.hlines([0, 0], [far_low, low], [far_high, high], color=colour(0), lw=[1.5, 5])
        axes.plot(middle, 0, "o", color="white", mec=colour(0))
        axes.axvline(0, color=GREY, lw=0.8, ls="--")
        reach = 1.1 * max(-far_low, far_high)
        axes.set_xlim(-reach, reach)
        axes.set_yticks([0], [literal(name, 32)])
        axes.spines["left"].set_visible(False)
    return Chart(
        "coefficients",
        "The covariates' coefficients",
        "Medians, with 50% and 90% intervals, as the change in η for one unit of the covariate."
        + (f" These are the first {len(shown)}." if len(shown) < len(names) else ""),
        "an interval clear of the dashed zero marks a covariate that explains ties beyond what "
        "the rest of the model does.",
        figure,
    )


def fit_of(run: Run) -> dict[str, dict[str, float]]:
    """The summary leaves out that of a very large network, which takes a while."""
    if "fit" not in run.summary:
        columns = exported(run, "fit")
        run.summary["fit"] = {
            name: {key: float(columns[key][row]) for key in columns if key != "statistic"}
            for row, name in enumerate(columns["statistic"])
        }
    return dict(run.summary["fit"])


def charts(run: Run) -> Iterator[Chart]:
    if names := covariate_names(run):
        yield coefficient_chart(run, names)
    if "eigenvalues" in run.variables():
        yield latent_space(run)
    yield degree_check(run)
    yield triangle_check(fit_of(run))


def modes(summary: dict[str, Any]) -> list[str]:
    rows = [
        [
            " ".join(mode["signature"].replace("-", "−")),
            *(number(mode[key], ".3f") for key in ("share", "probability", "probability_se")),
            str(mode["visits"]),
            number(mode["potential"], ".1f"),
            ", ".join(map(number, mode["eigenvalues"])),
        ]
        for mode in reversed(summary["modes"])
        if mode["share"] > 0
    ]
    heading = ["signature", "share", "probability", "error", "visits", "potential", "eigenvalues"]
    key = "A signature is the eigenvalues' signs. " + (
        "In this run its share of the draws is no estimate of its probability."
        if summary["modes"][0]["probability"] is None
        else "A visit is a replica that held it at rung 0, fresh from the hottest rung."
    )
    return [element("h2", "Modes"), table(heading, rows), element("p", key, "aside")]


def predictions(run: Run) -> list[str]:
    states = {"0": "no edge", "NA": "unobserved"}
    columns = exported(run, "predictions", "--top", str(PREDICTIONS), draws=PREDICTING_DRAWS)
    rows = [
        [node, other_node, states[observed], f"{float(probability):.2f}"]
        for node, other_node, observed, probability, *_ in zip(*columns.values())
    ]
    heading = ["node", "other node", "in the data", "probability"]
    return [element("h2", "The likeliest missing edges"), table(heading, rows)]


def fit_table(run: Run) -> list[str]:
    rows = [
        [name, *(number(check[key]) for key in ("observed", "q5", "median", "q95", "above"))]
        for name, check in fit_of(run).items()
    ]
    key = (
        "The quantiles are over networks drawn from the posterior. The last column is their share "
        "above the observed value; near 0 or 1, it marks a feature that the model misses."
    )
    heading = ["statistic", "observed", "5%", "50%", "95%", "above"]
    return [element("h2", "Goodness of fit"), table(heading, rows), element("p", key, "aside")]


def sections(run: Run) -> list[str]:
    return (modes(run.summary) if run.summary["modes"] else []) + fit_table(run) + predictions(run)
