"""Remakes the paper's tables and figures, and compares the tuned defaults with canonical HMC."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from . import defaults, geodesics, modes, tables
from .program import ROOT, ProgramError, Settings, shipped

PARTS = ("tables", "modes", "geodesics", "tuned", "defaults")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/dev/paper", description=__doc__, allow_abbrev=False
    )
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; by default all"
    )
    parser.add_argument("--quick", action="store_true", help="tiny runs, to show that all works")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("build-paper"),
        metavar="FOLDER",
        help="where to write PART.md and PART.png, replacing earlier ones (default %(default)s)",
    )
    arguments = parser.parse_args()
    for part in set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part '{part}'")
    return arguments


def real_data(name: str) -> Path | None:
    file = Path(os.environ.get("MMHMC_DATA") or ROOT / "data").resolve() / name
    if file.exists():
        return file
    print(f"paper: no {file}, so only synthetic data; see tools/get-data", file=sys.stderr)
    return None


def tasks(quick: bool) -> list[tables.Task]:
    whole = tables.tasks(real_data("volleyball.txt"))
    return [task.shortened() if quick else task for task in whole]


def compare_defaults(quick: bool) -> str:
    configs: dict[str, Settings] = {
        path.stem: {} for path in sorted(shipped("*").parent.glob("*.yaml"))
    }
    del configs["ranks"]  # the protein model again
    del configs["interactome"]  # for a cluster
    for name, key, file in [
        ("protein", "network", "hoff.dat"),
        ("volleyball", "games", "volleyball.txt"),
    ]:
        if path := real_data(file):
            configs[name] = {f"model.{key}": str(path)}
        else:
            del configs[name]
    with tempfile.TemporaryDirectory() as folder:
        plugin = f"{folder}/ring.so"
        flags = ["-O2", "-shared", "-fPIC", f"-I{ROOT}/include"]
        subprocess.run(
            ["cc", *flags, ROOT / "configs/plugin/ring.c", "-o", plugin, "-lm"], check=True
        )
        configs["ring"] = {"model.library": plugin}
        return defaults.remake(configs, quick)


def remake(part: str, image: Path, quick: bool) -> Iterator[str]:
    """Yields the part's tables as they are finished."""
    if part == "tables":
        yield from map(tables.remake, tasks(quick))
    elif part == "tuned":
        yield tables.remake_tuned(tasks(quick))
    elif part == "defaults":
        yield compare_defaults(quick)
    elif part == "modes":
        yield modes.remake(image, real_data("hoff.dat"), modes.QUICK if quick else modes.Design())
    else:
        yield geodesics.remake(image)


def main() -> None:
    arguments = parse_arguments()
    arguments.output.mkdir(parents=True, exist_ok=True)
    for part in arguments.parts or PARTS:
        with (arguments.output / f"{part}.md").open("w", encoding="utf-8") as page:
            for text in remake(part, arguments.output / f"{part}.png", arguments.quick):
                print(text, flush=True)
                print(text, file=page, flush=True)
    seconds = sum(os.times()[:4])
    print(f"paper: wrote {arguments.output}/ in {seconds:.0f} s of CPU time", file=sys.stderr)


if __name__ == "__main__":
    try:
        main()
    except (ProgramError, OSError) as error:
        sys.exit(f"paper: {error}")
