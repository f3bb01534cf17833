"""A run's output file and its summary."""

import json
import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from ..program import mmhmc

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Run:
    name: str
    path: Path
    file: h5py.File
    summary: dict[str, Any]
    ladder: int
    """The one that figures of a single ladder show."""

    @property
    def model(self) -> str:
        return str(self.summary["model"])

    @property
    def rungs(self) -> int:
        return int(self.file["tempering/beta"].shape[1])

    def stride(self, most: int) -> int:
        """The thinning that leaves at most this many draws of a chain."""
        return math.ceil(int(self.summary["draws"]) / max(most, 1))

    def draws(self, dataset: str, most: int, *index: int) -> Floats:
        """About `most` evenly spaced draws in all, as (chain, draw, ...)."""
        stride = self.stride(most // self.summary["chains"])
        return np.asarray(
            self.file[dataset][(slice(None), slice(None, None, stride), *index)], float
        )

    def variables(self) -> list[str]:
        return str(self.file["posterior"].attrs["variables"]).split()

    def elements(self) -> Iterator[tuple[str, tuple[int, ...]]]:
        """The dataset and index of each of the summary's variables, in its order."""
        for name in self.variables():
            dataset = self.file["posterior"][name]
            if dataset.attrs.get("identified", 1) != 0:
                for index in np.ndindex(dataset.shape[2:]):
                    yield dataset.name, index

    def by_rung(self, figure: str, ladder: int) -> Floats:
        return np.array(self.summary["tempering"]["ladders"][ladder][figure], float)


@contextmanager
def open_run(output: Path, ladder: int) -> Iterator[Run]:
    """A job that is running or was killed is read from a copy, as of its last checkpoint."""
    with tempfile.TemporaryDirectory(prefix="mmhmc-report-") as folder:
        path = output.absolute() if output.name.startswith("-") else output
        if Path(f"{output}.run").is_dir():
            mmhmc("collect", path, "-o", Path(folder, output.name))
            path = Path(folder, output.name)
        summary = json.loads(mmhmc("summary", path, "--json", "--ladder", str(ladder)))
        with h5py.File(path, "r", locking=False) as file:
            yield Run(output.name, path, file, summary, ladder)
