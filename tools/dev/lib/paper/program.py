"""Runs the mmhmc on the PATH, and measures chains by its own summary."""

import json
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[4]
CORES = len(os.sched_getaffinity(0))

Array = NDArray[np.float64]
Settings = dict[str, Any]  # dotted keys, as --set takes them
Item = TypeVar("Item")
Result = TypeVar("Result")


class ProgramError(Exception):
    pass


@dataclass(frozen=True)
class Chain:
    ess: Array  # the bulk ESS of each quantity that varies
    tail_ess: Array
    steps: int
    seconds: float  # of CPU time, after warm-up


def mmhmc(command: str, path: Path, *flags: str, settings: Settings | None = None) -> str:
    overrides = [f"--set={key}={json.dumps(value)}" for key, value in (settings or {}).items()]
    words = ["mmhmc", command, str(path), *flags, *overrides]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode:
        raise ProgramError(f"mmhmc {command} {path}: {done.stderr.strip()}")
    return done.stdout


def in_parallel(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    with ThreadPoolExecutor(CORES) as pool:
        return list(pool.map(work, items))


def shipped(name: str) -> Path:
    return ROOT / "configs" / f"{name}.yaml"


def random_structure(size: int, random: np.random.Generator) -> Array:
    """The paper's L: a standard normal matrix, skew-symmetrised."""
    z = random.standard_normal((size, size))
    return (z - z.T) / 2


@contextmanager
def untempered_run(config: Path, settings: Settings) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "run.h5"
        untempered = {"tempering.temperatures": 1, "run.warmup": 1000, **settings}
        mmhmc("run", config, "-o", str(output), "--quiet", settings=untempered)
        yield output


def measure(config: Path, settings: Settings) -> Chain:
    with untempered_run(config, settings) as output, h5py.File(output) as file:
        variables = json.loads(mmhmc("summary", output, "--json"))["variables"].values()
        stats = file["sample_stats"]
        steps, seconds = stats["n_steps"][:].sum(), stats.attrs["sampling_cpu_time"]
    # The constraints may fix a coordinate. A chain in which all are constant is worth one draw.
    varying = [v for v in variables if not v["constant"]] or [{"ess_bulk": 1, "ess_tail": 1}]
    bulk, tail = (np.array([v[key] or 1.0 for v in varying]) for key in ("ess_bulk", "ess_tail"))
    return Chain(bulk, tail, int(steps), np.asarray(seconds).item())


def measure_seeds(config: Path, settings: Settings, seeds: Iterable[int]) -> list[Chain]:
    return in_parallel(lambda seed: measure(config, {**settings, "run.seed": seed}), seeds)
