"""Finds and calls the C program, so that Python and `mmhmc summary` cannot disagree."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from pathlib import Path

from .errors import Error

PACKAGE = Path(__file__).resolve().parent


def _installed_with_package() -> list[Path]:
    """pip puts the program in the `bin` of a prefix above the package, and so does meson."""
    is_installed = (PACKAGE / "compiler" / "include").is_dir()
    return [folder / "bin" for folder in list(PACKAGE.parents)[:4]] if is_installed else []


def find_mmhmc() -> str:
    """The one installed with this package or beside this command, or else on PATH, or else built in
    this checkout."""
    folders = [
        *_installed_with_package(),
        *([Path(sys.argv[0]).absolute().parent] if sys.argv[0].endswith("mmhmc-report") else []),
        os.environ.get("PATH", os.defpath),
        PACKAGE.parents[1] / "build" / "src",
    ]
    program = shutil.which("mmhmc", path=os.pathsep.join(map(str, folders)))
    if not program:
        raise Error("cannot find the program mmhmc; add its folder to PATH", 1)
    return program


def as_argument(path: str | os.PathLike[str]) -> str:
    """A path that the program cannot take for an option."""
    text = os.fspath(path)
    return f"./{text}" if text.startswith("-") else text


def mmhmc(*arguments: str | Path) -> str:
    """What the program prints on standard output."""
    done = subprocess.run([find_mmhmc(), *arguments], capture_output=True, check=False)
    if done.returncode != 0:
        message = done.stderr.decode(errors="replace").strip().removeprefix("mmhmc: ")
        raise Error(
            message or f"mmhmc {arguments[0]} ended with status {done.returncode}",
            2 if done.returncode == 2 else 1,
        )
    return done.stdout.decode(errors="replace")
