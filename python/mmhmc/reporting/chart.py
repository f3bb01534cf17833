"""A figure with its words, and the look that all figures share."""

import io
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

WIDTH = 10.0
GREY = "#8a8f98"
PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5d3a9b", "#333333"]


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    shows: str
    healthy: str
    figure: Figure

    @cached_property
    def png(self) -> bytes:
        return self.render("png")

    def render(self, file_format: str) -> bytes:
        image = io.BytesIO()
        with warnings.catch_warnings():
            # A name may be in a script that the font lacks. The page's tables still show it.
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            self.figure.savefig(image, format=file_format, dpi=120)
        return image.getvalue()


def set_style() -> None:
    """A user's own settings, such as LaTeX for all text, must not reach the nodes' names."""
    mpl.rcdefaults()
    mpl.rc("font", size=9)
    mpl.rc("axes", titlesize=10, edgecolor=GREY)
    mpl.rc("axes.spines", top=False, right=False)
    mpl.rc("axes.formatter", useoffset=False)
    mpl.rc("legend", frameon=False)


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, Any]:
    """A figure and its axes, as a two-dimensional array."""
    figure = Figure(figsize=(WIDTH, height), constrained_layout=True)
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def literal(text: str, most: int = 24) -> str:
    """A user's text as a short label that matplotlib will not read as a formula."""
    text = "".join(c if c.isprintable() else "?" for c in text)
    if len(text) > most:
        text = text[: most - 1] + "…"
    return text.replace("$", r"\$")
