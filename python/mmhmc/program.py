"""Finds and calls the C program, so that Python and `mmhmc summary` cannot disagree."""

import os
import shutil
import subprocess
import sys
from pathlib import Path


class Error(Exception):
    """One line for the user, and the exit status that goes with it."""

    def __init__(self, message: str, status: int = 2) -> None:
        super().__init__(message)
        self.status = status


def find_mmhmc() -> str:
    """The one installed beside this command, or else on PATH, or else built in this checkout."""
    folders = [
        str(Path(sys.argv[0]).absolute().parent),
        os.environ.get("PATH", os.defpath),
        str(Path(__file__).resolve().parents[2] / "build" / "src"),
    ]
    program = shutil.which("mmhmc", path=os.pathsep.join(folders))
    if not program:
        raise Error("cannot find the program mmhmc; add its folder to PATH", 1)
    return program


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
