"""The ladder: its potentials, swaps, replicas and modes."""

from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import MaxNLocator

from .chart import GREY, Chart, colour, panels
from .run import Floats, Run

MOST_SCANS = 2000
MOST_PATH_POINTS = 1_000_000
SHOWN_REPLICAS = 4


def potentials(run: Run) -> Chart:
    stride = run.stride(MOST_SCANS)
    potential = np.asarray(run.file["tempering/potential"][run.ladder, ::stride], float)
    potential[~np.isfinite(potential)] = np.nan
    rungs = np.arange(run.rungs)
    figure, [[spread, traces]] = panels(1, 2, 3.6, sharey=True)
    spread.plot(
        np.broadcast_to(rungs, potential.shape)[::5], potential[::5], "_", color=GREY, alpha=0.1
    )
    spread.plot(rungs, run.by_rung("potential", run.ladder), ".-", color=colour(0), label="mean")
    spread.set(xlabel="rung", ylabel="potential")
    spread.xaxis.set_major_locator(MaxNLocator(integer=True))
    spread.legend()
    beta = run.by_rung("beta", run.ladder)
    for i, rung in enumerate(np.unique(np.linspace(0, run.rungs - 1, 5).round().astype(int))):
        scans = stride * np.arange(len(potential))
        label = f"β = {beta[rung]:.3g}"
        traces.plot(scans, potential[:, rung], color=colour(i), lw=0.5, label=label, zorder=-i)
    traces.set_xlabel("draw")
    for line in traces.legend(loc="center left", bbox_to_anchor=(1, 0.5)).get_lines():
        line.set_linewidth(2)
    # The prior's potentials can be so large that they would flatten every other rung.
    low, high = np.nanquantile(potential[:, 0], [0, 1])
    if low > 0 and np.nanmax(potential) > 20 * high:
        spread.set_yscale("log")
    return Chart(
        "potentials",
        "The potential at each temperature",
        f"The posterior's potential on every rung of ladder {run.ladder}, and its trace on a few.",
        "it rises smoothly with the rung, neighbours overlap, and no trace drifts.",
        figure,
    )


def swaps(run: Run) -> Chart:
    figure, [[rates, barrier]] = panels(1, 2, 3.2)
    for ladder in range(run.summary["chains"]):
        beta, rate = run.by_rung("beta", ladder), run.by_rung("swap_rate", ladder)[:-1]
        rates.plot((beta[1:] + beta[:-1]) / 2, rate, ".-", color=colour(ladder), lw=0.8)
        barrier.plot(beta[::-1], np.cumsum([0, *(1 - rate[::-1])]), ".-", color=colour(ladder))
    rates.set(xlabel="β", ylabel="swap rate", ylim=(-0.02, 1.02))
    barrier.set(xlabel="β", ylabel="barrier, from the hot end")
    least = beta[beta > 0].min()
    for axes in (rates, barrier):
        if least < 1e-3:
            axes.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(least)))
        axes.set_xlim(0, 1.02)
    return Chart(
        "swaps",
        "Swap rates and the barrier",
        "How often neighbours swap, and the running sum of their rejection rates.",
        "the rates are about equal and none is near 0, and the barrier climbs with no cliff.",
        figure,
    )


def replica_paths(run: Run) -> Floats:
    """Each replica's rung at each of the first scans, the best travelled replicas first."""
    replicas = run.file["tempering/replica"][run.ladder, : MOST_PATH_POINTS // run.rungs]
    paths = np.argsort(replicas, axis=1).T.astype(float)
    return paths[np.argsort(-paths.std(axis=1), kind="stable")]


def replicas(run: Run) -> Chart:
    paths = replica_paths(run)
    # Many trips across one panel would merge into a solid block.
    trips = run.summary["tempering"]["ladders"][run.ladder]["arrivals"]
    paths = paths[:, : max(50, 5 * run.summary["draws"] * run.rungs // max(trips, 1))]
    figure, [[journeys, flow]] = panels(
        1, 2, 3.8, sharey=True, gridspec_kw={"width_ratios": [4, 1]}
    )
    for i, path in enumerate(paths[:SHOWN_REPLICAS]):
        journeys.plot(path, color=colour(i), lw=0.7)
    journeys.set(xlabel="draw", ylabel="rung", ylim=(-0.5, run.rungs - 0.5))
    journeys.margins(x=0)
    journeys.yaxis.set_major_locator(MaxNLocator(integer=True))
    flow.plot([0, 1], [0, run.rungs - 1], color=GREY, lw=0.7, ls="--")
    flow.plot(run.by_rung("from_hot", run.ladder), np.arange(run.rungs), ".-", color=colour(0))
    flow.set_xlabel("share from the hot end")
    return Chart(
        "replicas",
        "Replicas' paths through the ladder",
        f"The best travelled replicas of ladder {run.ladder}, and the share of each rung's "
        "replicas that are on their way from the hottest rung to rung 0.",
        "paths sweep from top to bottom and back, and the share rises with no sudden step.",
        figure,
    )


def modes(run: Run) -> Chart:
    figure, [[shares], [found], [field]] = panels(
        3, 1, 5.4, sharex=True, gridspec_kw={"height_ratios": [3, 2, 1.2]}
    )
    rungs = np.arange(run.rungs)
    for axes, key in ((shares, "share"), (found, "found")):
        bottom = np.zeros(run.rungs)
        for i, mode in enumerate(reversed(run.summary["modes"])):
            heights = np.nan_to_num(np.array(mode["ladders"][run.ladder][key], float))
            label = " ".join(mode["signature"].replace("-", "−"))
            axes.bar(rungs, heights, 0.9, bottom, color=colour(i), label=label)
            bottom = bottom + heights
    shares.set(ylabel="share of draws", ylim=(0, 1))
    shares.legend(title="signature", loc="center left", bbox_to_anchor=(1, 0.5))
    found.set(ylabel="visits found", ylim=(0, max(1, 1.05 * bottom.max())))
    found.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    field.bar(rungs, run.by_rung("strength", run.ladder), 0.9, color=GREY)
    field.set(xlabel="rung, each with its own magnetic structure", ylabel="strength")
    field.set_ylim(bottom=0)
    field.xaxis.set_major_locator(MaxNLocator(integer=True))
    return Chart(
        "modes",
        "Modes by rung and by magnetic structure",
        f"The signatures on each rung of ladder {run.ladder}; the rung whose transition gave each "
        "visitor to rung 0 its signature; and the strength of that rung's field.",
        "hot rungs hold every signature, the shares change gradually, and many visits are found.",
        figure,
    )


def charts(run: Run) -> Iterator[Chart]:
    if run.rungs > 1:
        yield from (potentials(run), swaps(run), replicas(run))
        if run.summary["modes"]:
            yield modes(run)
