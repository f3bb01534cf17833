"""Compiles a plug-in, or finds it in the cache."""

from __future__ import annotations

import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from ..errors import Error, ModelError
from ..files import write_whole
from ..modelling.definition import Definition
from ..modelling.priors import analyse
from .description import describe
from .pools import Pools
from .source import source_of

T = TypeVar("T")

HERE = Path(__file__).resolve().parent
# With no -march, the plug-in runs on a cluster's other processors, and gives the same draws there.
FLAGS = ["-std=gnu11", "-fPIC", "-fvisibility=hidden", "-fno-math-errno", "-ffp-contract=off"]
# Compilers take more than linear time in a function's length, most of all when they optimise.
LONG_SOURCE_LINES = 8000
# A plug-in with more data is only linked again, which is quick, so the cache stays small.
LARGEST_CACHED_BYTES = 1 << 20


def _with_deep_stack(function: Callable[[], T]) -> T:
    """A recurrence written as a Python loop makes an expression as deep as the loop is long."""
    limit, size = sys.getrecursionlimit(), threading.stack_size(256 << 20)
    sys.setrecursionlimit(max(limit, 200_000))
    try:
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(function).result()
    except RecursionError:
        raise ModelError("the model is too deep; write its loops as operations on arrays") from None
    finally:
        sys.setrecursionlimit(limit)
        threading.stack_size(size)


def _include_folder() -> Path:
    """In an installed package, or else in the checkout."""
    return HERE / "include" if (HERE / "include").is_dir() else HERE.parents[2] / "include"


def _cache_folder() -> Path | None:
    base = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    folder = Path(os.environ.get("MMHMC_CACHE") or Path(base, "mmhmc")).absolute()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


def _cached(key: bytes, suffix: str, make: Callable[[], bytes]) -> bytes:
    folder = _cache_folder()
    if folder is None:
        return make()
    path = folder / (hashlib.sha256(key).hexdigest()[:32] + suffix)
    if not path.is_file():
        write_whole(path, make())
    return path.read_bytes()


def _compiler() -> list[str]:
    return shlex.split(os.environ.get("CC") or "cc")


def _compile(files: dict[str, bytes], *arguments: str) -> bytes:
    compiler = _compiler()
    if not shutil.which(compiler[0]):
        raise Error(
            f"a model needs a C compiler, and there is no {compiler[0]}: install gcc, or set CC", 1
        )
    command = [*compiler, *FLAGS, f"-I{HERE}", f"-I{_include_folder()}", "-o", "result", *arguments]
    with tempfile.TemporaryDirectory(prefix="mmhmc-") as folder:
        for name, contents in files.items():
            Path(folder, name).write_bytes(contents)
        done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
        if done.returncode != 0:
            raise Error(f"{compiler[0]} failed:\n{done.stderr.decode(errors='replace')[-2000:]}", 1)
        return Path(folder, "result").read_bytes()


class Plugin:
    def __init__(self, model: Definition) -> None:
        if not model.parameters:
            raise ModelError("the model has no parameters")
        held = {u: surface.is_compact for surface in model.surfaces for u in surface.unknowns}
        self.prior = analyse(model.prior, model.parameters, held)
        pools = Pools()
        self.source = _with_deep_stack(lambda: source_of(model, self.prior, pools))
        self.description, self.definition = describe(model, self.prior.kind, pools, self.source)

    def keys(self, library: str) -> dict[str, str]:
        """The config's section `model`."""
        return {"name": "plugin", "library": library, "python_model": self.definition}

    def write(self, path: Path) -> None:
        shared = [HERE / "runtime.c", *sorted(HERE.glob("*.h"))]
        shared.append(_include_folder() / "mmhmc" / "model.h")
        tools = repr([_compiler(), FLAGS, platform.machine(), platform.libc_ver()])
        key = b"".join(
            [tools.encode(), *(file.read_bytes() for file in shared), self.source.encode()]
        )

        def link() -> bytes:
            files = {"model.o": _cached(key, ".o", self._object), "description": self.description}
            files["runtime.c"] = shared[0].read_bytes()
            return _compile(files, "-shared", "runtime.c", "model.o", "-lm")

        is_small = len(self.description) <= LARGEST_CACHED_BYTES
        write_whole(path, _cached(key + self.description, ".so", link) if is_small else link())

    def _object(self) -> bytes:
        lines = self.source.count("\n")
        if lines > LONG_SOURCE_LINES:
            warnings.warn(
                f"the model is {lines:,} lines of C, and will be slow to compile. A Python loop is "
                "written out in full, but an operation on arrays is compiled once",
                stacklevel=2,
            )
        level = "-O2" if lines <= LONG_SOURCE_LINES else "-Og"
        return _compile({"model.c": self.source.encode()}, level, "-c", "model.c")
