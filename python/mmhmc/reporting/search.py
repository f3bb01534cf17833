"""The modes that the search found."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from .chart import GREY, PALETTE, Chart, colour, panels
from .markup import element, number, table
from .run import Run

HEADING = ["mode", "potential", "found", "by turn of the field", "rough mass", "probability"]


def cells(index: int, mode: dict[str, Any], starts: int) -> list[str]:
    angles = Counter(structure["angle"] for structure in mode["structures"])
    probability = number(mode["probability"], ".3f")
    if mode["probability"] is not None:
        probability += f" ± {number(mode['probability_se'], '.3f')}"
    return [
        str(index),
        number(mode["potential"], ".1f"),
        f"{mode['found']} of {starts}",
        ", ".join(f"{count} at {angle:g}" for angle, count in sorted(angles.items())),
        number(mode["rough_mass"], ".2g"),
        probability,
        str(mode["round_trips"]),
    ]


def sections(run: Run) -> list[str]:
    search = run.summary["search"]
    if not search["modes"]:
        return []
    rows = [cells(i, mode, search["starts"]) for i, mode in enumerate(search["modes"])]
    key = (
        "Each start ran under a magnetic structure of its own, which turned its momentum by the "
        "angle shown, in radians. The rough mass is the search's, and the probability the ladder's."
    )
    return [
        element("h2", "Modes that the search found"),
        table([*HEADING, "round trips"], rows),
        element("p", key, "aside"),
    ]


def charts(run: Run) -> Iterator[Chart]:
    modes = run.summary["search"]["modes"]
    if len(modes) < 2:
        return
    found = np.asarray(run.file["search/start_mode"])
    potential = np.asarray(run.file["search/start_potential"], float)
    figure, [[axes]] = panels(1, 1, 3.2)
    starts = np.arange(len(found))
    for index, mode in enumerate(modes):
        is_named = index < len(PALETTE)
        axes.plot(
            starts[found == index],
            potential[found == index],
            "o" if mode["could_matter"] else "x",
            ms=4,
            color=colour(index) if is_named else GREY,
            label=f"mode {index}" if is_named else None,
        )
    axes.set(xlabel="start", ylabel="mean potential")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    yield Chart(
        "search",
        "Where the starts ended",
        "Each start that settled, by its mode. Dots are in modes that could matter.",
        "every mode with dots is found early and often, and the later starts bring no new one.",
        figure,
    )
