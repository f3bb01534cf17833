"""The command line."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

import h5py

from ..errors import Error
from . import chains, ladder, search
from .chart import set_style
from .models import parts_of
from .page import page
from .progress import progress_bar
from .run import open_run

EXAMPLES = """examples:
  mmhmc-report out.h5 -o report.html
  mmhmc-report out.h5 -o report.html --figures figures --format pdf"""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="mmhmc-report",
        description="Writes a run's verdict, estimates and figures as one self-contained page.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("input", type=Path, metavar="OUT.h5", help="the output of a run, finished or not")
    add("-o", "--output", type=Path, required=True, metavar="REPORT.html", help="where to write")
    add("--figures", type=Path, metavar="FOLDER", help="also save each figure in this folder")
    add("--format", choices=["png", "pdf"], help="of the saved figures (default png)")
    add("--ladder", type=int, default=0, metavar="N", help="the ladder to draw (default 0)")
    arguments = parser.parse_args()
    if arguments.format and not arguments.figures:
        parser.error("--format needs --figures")
    return arguments


def check_output(output: Path) -> None:
    if output.is_dir():
        raise Error(f"{output}: is a folder; expected the name of the page")
    if not output.parent.is_dir():
        raise Error(f"{output}: its folder does not exist")
    if output.suffix == ".h5" or (output.is_file() and h5py.is_hdf5(output)):
        raise Error(f"{output}: the page must not take the place of an HDF5 file")


def write_report(
    source: Path, output: Path, figures: Path | None, file_format: str, drawn_ladder: int
) -> None:
    check_output(output)
    set_style()
    with progress_bar() as show:
        show(0, "the summary")
        with open_run(source, drawn_ladder) as run:
            try:
                model = parts_of(run)
                show(0.1, "the chains' figures")
                charts = [*chains.charts(run), *search.charts(run), *ladder.charts(run)]
                show(0.2, "the model's figures")
                for done, chart in enumerate(model.charts(run), 1):
                    charts.append(chart)
                    show(0.8 - 0.6 / (done + 1), "the model's figures")
                show(0.8, "the tables")
                sections = [*search.sections(run), *model.sections(run)]
                show(0.9, "the page")
                text = page(run, sections, charts)
            except (KeyError, OSError) as error:
                raise Error(f"{source}: the file is damaged ({error})") from error
    output.write_text(text, encoding="utf-8", errors="replace")
    if figures:
        figures.mkdir(parents=True, exist_ok=True)
        for chart in charts:
            path = figures / f"{chart.name}.{file_format}"
            path.write_bytes(chart.png if file_format == "png" else chart.render(file_format))


def main() -> int:
    given = parse_arguments()
    try:
        write_report(given.input, given.output, given.figures, given.format or "png", given.ladder)
    except Error as error:
        print(f"mmhmc-report: {error}", file=sys.stderr)
        return error.status
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"mmhmc-report: {place}{error.strerror}", file=sys.stderr)
        return 2 if error.filename else 1
    return 0
