"""The eigenmodel's coefficients and latent space, and its fit against the posterior predictive."""

import csv
import io
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import NDArray

from ...program import mmhmc
from ..chart import GREY, Chart, colour, literal, panels
from ..markup import element, number, table
from ..run import Floats, Run

Codes = NDArray[np.int8]

ALIGNED_DRAWS = 2000
LABELLED_NODES = 6
PREDICTIONS = 10
MOST_REPLICATES = 400
MOST_SIMULATED_PAIRS = 10**8
INTERVAL_DRAWS = 20_000
MOST_COEFFICIENTS = 24
TERMS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "same": lambda a, b: (a == b).astype(float),
    "sum": np.add,
    "difference": lambda a, b: np.abs(a - b),
    "product": np.multiply,
}


def exported(run: Run, table: str, draws: int, *flags: str) -> list[dict[str, str]]:
    """A table of `mmhmc export`, with the names as they were before it guarded them."""
    thin = run.stride(draws // run.summary["chains"])
    text = mmhmc("export", table, run.path, "--thin", str(thin), *flags)
    rows = csv.DictReader(io.StringIO(text, newline=""))
    return [{key: value.removeprefix("'") for key, value in row.items()} for row in rows]


def replicate_count(run: Run) -> int:
    """How many draws can be turned into whole networks in a few seconds."""
    return int(
        np.clip(MOST_SIMULATED_PAIRS // run.file["observed_data/network"].size, 20, MOST_REPLICATES)
    )


def label_far_nodes(axes: Axes, points: Floats, names: list[str]) -> None:
    """From the outside in, passing over a node whose label would cover another."""
    scaled = points / np.maximum(np.ptp(points, axis=0), 1e-300)
    labelled: list[int] = []
    for node in np.argsort(-np.hypot(*scaled.T)):
        if all((np.abs(scaled[node] - scaled[other]) > (0.2, 0.07)).any() for other in labelled):
            labelled.append(int(node))
            label = literal(names[node], 14)
            axes.annotate(label, points[node], (0, 6), textcoords="offset points", ha="center")
        if len(labelled) == LABELLED_NODES:
            return


def latent_space(run: Run, network: Codes) -> Chart:
    rows = exported(run, "positions", ALIGNED_DRAWS)
    rank = len(rows) // len(network)
    positions = np.array([float(row["mean"]) for row in rows]).reshape(-1, rank)
    titles = [f"factor {k} (λ {'>' if rows[k]['sign'] == '1' else '<'} 0)" for k in range(rank)]
    degrees = (network > 0).sum(axis=1)
    if rank == 1:
        positions = np.column_stack([positions, degrees])
        titles.append("degree")
    edges = np.argwhere(np.triu(network > 0))
    opacity = np.clip(10 / np.sqrt(len(edges) + 1), 0.03, 1)
    views = [(0, 1), (0, 2)][: min(2, positions.shape[1] - 1)]
    figure, [row] = panels(1, len(views), 4.8)
    for axes, (x, y) in zip(row, views):
        points = positions[:, [x, y]]
        axes.add_collection(LineCollection(list(points[edges]), color=GREY, lw=0.5, alpha=opacity))
        sizes = 8 + 90 * degrees / max(degrees.max(), 1)
        axes.scatter(*points.T, s=sizes, color=colour(0), edgecolors="white", lw=0.4, zorder=2)
        label_far_nodes(axes, points, [row["node"] for row in rows[::rank]])
        axes.set(xlabel=titles[x], ylabel=titles[y])
        axes.margins(0.08)
    shows = "Each node's mean aligned position, sized by degree, with the observed edges."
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


def covariate(run: Run, number: int, name: str) -> Floats:
    """(node, node)"""
    values = np.asarray(run.file[f"observed_data/covariate_{number}"], float)
    return values if values.ndim == 2 else TERMS[name.partition("(")[0]](values[:, None], values)


def predictors(run: Run, nodes: int) -> Iterator[Floats]:
    """η for some of the draws."""
    draws = {
        name: np.concatenate(list(run.draws(f"posterior/{name}", replicate_count(run))))
        for name in run.variables()
    }
    covariates = [covariate(run, *item) for item in enumerate(covariate_names(run))]
    for i, intercept in enumerate(draws["intercept"]):
        eta = np.full((nodes, nodes), intercept)
        if "U" in draws:
            eta += draws["U"][i] * draws["eigenvalues"][i] @ draws["U"][i].T
        if "node_effects" in draws:
            eta += np.add.outer(draws["node_effects"][i], draws["node_effects"][i])
        for p, values in enumerate(covariates):
            eta += draws["coefficients"][i, p] * values
        yield eta


def predictive_degrees(run: Run, network: Codes) -> Floats:
    """(replicate, node), counting only the pairs that were observed."""
    rng = np.random.default_rng(1)
    observed = np.triu(network >= 0, 1)
    degrees = []
    for eta in predictors(run, len(network)):
        edges = observed & (eta > rng.standard_normal(eta.shape, np.float32))
        degrees.append(edges.sum(axis=0) + edges.sum(axis=1))
    return np.array(degrees, float)


def degree_check(run: Run, network: Codes) -> Chart:
    observed = (network > 0).sum(axis=1)
    predicted = predictive_degrees(run, network)
    figure, [[ordered, nodes]] = panels(1, 2, 3.8)
    places = np.arange(1, len(observed) + 1)
    low, high = np.quantile(-np.sort(-predicted, axis=1), [0.05, 0.95], axis=0)
    band = {"color": colour(5), "lw": 1.5, "step": "mid"}
    ordered.fill_between(places, low, high, label="90% predictive band", **band)
    ordered.plot(places, -np.sort(-observed), ".", color="black", ms=3, label="observed")
    ordered.set(xlabel="nodes, in order of degree", ylabel="degree")
    ordered.legend()
    low, middle, high = np.quantile(predicted, [0.05, 0.5, 0.95], axis=0)
    spread = observed + np.random.default_rng(2).uniform(-0.25, 0.25, len(observed))
    nodes.vlines(spread, low, high, color=colour(5), lw=0.8, alpha=0.6)
    nodes.plot(spread, middle, ".", color=colour(0), ms=4)
    nodes.axline((0, 0), slope=1, color=GREY, lw=0.7, ls="--")
    nodes.set(xlabel="a node's observed degree", ylabel="its predicted degree, with 90% interval")
    return Chart(
        "degrees",
        "Degrees against the posterior predictive",
        f"The observed degrees, and those of {len(predicted)} networks drawn from the posterior.",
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
    axes.set_xticks(places, list(checks))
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


def charts(run: Run) -> Iterator[Chart]:
    network = run.file["observed_data/network"][()]
    if names := covariate_names(run):
        yield coefficient_chart(run, names)
    if "U" in run.variables():
        yield latent_space(run, network)
    yield degree_check(run, network)
    if "fit" in run.summary:
        yield triangle_check(run.summary["fit"])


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
    rows = [
        [
            row["node"],
            row["other_node"],
            states[row["observed"]],
            f"{float(row['probability']):.2f}",
        ]
        for row in exported(run, "predictions", 5 * replicate_count(run), "--top", str(PREDICTIONS))
    ]
    heading = ["node", "other node", "in the data", "probability"]
    return [element("h2", "The likeliest missing edges"), table(heading, rows)]


def fit_table(run: Run) -> list[str]:
    rows = [
        [name, *(number(check[key]) for key in ("observed", "q5", "median", "q95", "above"))]
        for name, check in run.summary.get("fit", {}).items()
    ]
    key = (
        "The quantiles are over networks drawn from the posterior. The last column is their share "
        "above the observed value; near 0 or 1, it marks a feature that the model misses."
    )
    heading = ["statistic", "observed", "5%", "50%", "95%", "above"]
    parts = [element("h2", "Goodness of fit"), table(heading, rows), element("p", key, "aside")]
    return parts if rows else []


def sections(run: Run) -> list[str]:
    return (modes(run.summary) if run.summary["modes"] else []) + fit_table(run) + predictions(run)
