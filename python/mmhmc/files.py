"""Writing files that a running job may be reading."""

import os
import uuid
from pathlib import Path

from .errors import Error


def write_whole(path: Path, contents: bytes) -> None:
    """The old file stays whole for whoever has it open, and a kill leaves no half of the new."""
    partial = path.with_name(f".mmhmc-{uuid.uuid4().hex}")
    try:
        try:
            partial.write_bytes(contents)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise Error(f"cannot write {path}: {os.strerror(error.errno or 0)}") from None
