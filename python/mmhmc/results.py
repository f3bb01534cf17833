"""What a run found."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from .errors import Error
from .program import as_argument, mmhmc


class Summary(dict[str, Any]):
    """The keys of `mmhmc summary --json`. It prints as `mmhmc summary` does."""

    def __init__(self, arguments: list[str]) -> None:
        super().__init__(json.loads(mmhmc("summary", *arguments, "--json")))
        self.text = mmhmc("summary", *arguments)

    def __repr__(self) -> str:
        return self.text

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        """IPython would else show it as a dictionary."""
        printer.text(self.text)


def summary(output: str | os.PathLike[str], *others: str | os.PathLike[str]) -> Summary:
    """A run's verdict and estimates. Runs of one model are pooled, and models are compared."""
    return Summary([as_argument(path) for path in (output, *others)])


def report(
    output: str | os.PathLike[str],
    page: str | os.PathLike[str] | None = None,
    *,
    figures: str | os.PathLike[str] | None = None,
    format: str = "png",
    ladder: int = 0,
) -> Path:
    """Writes a run's report as one HTML page, by default beside it, and returns the page's path.
    Each figure is also saved in the folder `figures`, as png or pdf."""
    import matplotlib as mpl

    from .reporting.command import write_report

    if format not in ("png", "pdf"):
        raise Error(f"format must be png or pdf, not {format!r}")
    path = Path(output).with_suffix(".html") if page is None else Path(page)
    with mpl.rc_context():  # the report has its own style, and the user's must come back
        write_report(Path(output), path, None if figures is None else Path(figures), format, ladder)
    return path
