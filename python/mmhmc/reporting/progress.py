"""A progress bar on standard error, if that is a terminal."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

WIDTH = 16


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """Gives a function that shows the share done and what comes next."""
    is_terminal = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"

    def write(line: str) -> None:
        if is_terminal:
            print(f"\r{line}\033[K", end="", file=sys.stderr, flush=True)

    def show(share: float, task: str) -> None:
        write(f"[{'#' * int(share * WIDTH):.<{WIDTH}}] {share:4.0%} {task}")

    try:
        yield show
    finally:
        write("")
