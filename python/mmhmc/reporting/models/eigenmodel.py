"""The eigenmodel's network: in its latent space, and against networks drawn from the posterior."""

import csv
import io
from collections.abc import Iterator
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
    degrees = (network == 1).sum(axis=1)
    if rank == 1:
        positions = np.column_stack([positions, degrees])
        titles.append("degree")
    edges = np.argwhere(np.triu(network == 1))
    opacity = np.clip(10 / np.sqrt(len(edges) + 1), 0.03, 1)
    views = [(0, 1), (0, 2)][: min(2, positions.shape[1] - 1)]
    figure, [row] = panels(1, len(views), 4.8)
    for axes, (x, y) in zip(row, views, strict=True):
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


def predictive_degrees(run: Run, network: Codes) -> Floats:
    """(replicate, node), counting only the pairs that were observed."""
    rng = np.random.default_rng(1)
    u, eigenvalues, intercept = (
        np.concatenate(list(run.draws(f"posterior/{name}", replicate_count(run))))
        for name in ("U", "eigenvalues", "intercept")
    )
    observed = np.triu(network >= 0, 1)
    degrees = np.empty(u.shape[:2])
    for i in range(len(u)):
        eta = u[i] * eigenvalues[i] @ u[i].T + intercept[i]
        edges = observed & (eta > rng.standard_normal(eta.shape, np.float32))
        degrees[i] = edges.sum(axis=0) + edges.sum(axis=1)
    return degrees


def degree_check(run: Run, network: Codes) -> Chart:
    observed = (network == 1).sum(axis=1)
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


def charts(run: Run) -> Iterator[Chart]:
    network = run.file["observed_data/network"][()]
    yield from (latent_space(run, network), degree_check(run, network))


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


def sections(run: Run) -> list[str]:
    return modes(run.summary) + predictions(run)
