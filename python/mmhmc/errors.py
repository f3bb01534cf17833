"""What the package raises."""

from __future__ import annotations

import inspect
import traceback


class Error(Exception):
    """A message for the user, and the exit status that goes with it: 2 for bad input, else 1."""

    def __init__(self, message: str, status: int = 2) -> None:
        super().__init__(message)
        self.status = status


class ModelError(Error, ValueError):
    """A mistake in a model. The message begins with the user's file and line."""

    def __init__(self, message: str, place: str = "") -> None:
        super().__init__(f"{place or users_line()}: {message}")


def users_line() -> str:
    """The innermost caller that is not this package, nor a library that called it back."""
    ours = (__package__, "contextlib", "numpy", "scipy", "pandas")
    for frame, line in traceback.walk_stack(inspect.currentframe()):
        if frame.f_globals.get("__name__", "").partition(".")[0] not in ours:
            return f"{frame.f_code.co_filename}:{line}"
    return "the model"
