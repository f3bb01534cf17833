"""Runs mmhmc and the step timer for the benchmark."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import h5py
import numpy as np

HERE = Path(__file__).resolve().parent

Settings = dict[str, Any]
Figures = dict[str, Any]
Result = TypeVar("Result")


def held(command: Iterable[object], cores: int = 1) -> list[str]:
    """The command, held to that many cores."""
    allowed = ",".join(map(str, sorted(os.sched_getaffinity(0))[-cores:]))
    return ["taskset", "--cpu-list", allowed, *map(str, command)]


def execute(*command: object, cores: int = 1) -> str:
    """The output of a command that is held to that many cores."""
    words = held(command, cores)
    environment = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(words, capture_output=True, text=True, env=environment, check=False)
    if done.returncode:
        sys.exit(f"bench: {command[0]} failed:\n{done.stderr}")
    return done.stdout


def assignments(settings: Settings) -> list[str]:
    return [f"{key}={json.dumps(value)}" for key, value in settings.items()]


def last_state(run: h5py.File) -> list[float]:
    """The last draw as a state vector."""
    posterior = run["posterior"]
    names = ["U", "eigenvalues", "intercept"] if "U" in posterior else ["x"]
    return [float(x) for name in names for x in np.ravel(posterior[name][0, -1], order="F")]


@dataclass
class Workbench:
    area: Path
    build: Path
    network: Path
    seeds: range = field(kw_only=True)
    is_quick: bool = field(kw_only=True)

    def iterations(self, full: int) -> int:
        return max(full // 100, 20) if self.is_quick else full

    @property
    def mmhmc(self) -> Path:
        return self.build / "src/mmhmc"

    @property
    def timer(self) -> Path:
        return self.build / "tools/dev/lib/bench/time_steps"

    @property
    def output(self) -> Path:
        return self.area / "run.h5"

    def eigenmodel(self, network: Path | None = None) -> Path:
        """A config with default settings, by default for the protein network."""
        model = {"network": str(network or self.network), "largest_component": not network}
        path = self.area / f"{(network or self.network).stem}.yaml"
        path.write_text(json.dumps({"model": {"name": "eigenmodel", **model}}))
        return path

    def run(self, config: Path, settings: Settings, ranks: int = 0) -> h5py.File:
        """Samples into `output`, under mpirun if `ranks` is given."""
        launcher = ["mpirun", "-n", str(ranks), "--bind-to", "none"] if ranks else []
        if ranks and os.geteuid() == 0:
            launcher.append("--allow-run-as-root")
        meter = ["time", "--format=%M", "--output", self.area / "peak"]
        lengths = {"run.warmup": 50} if self.is_quick else {}
        settings = {**settings, **lengths}
        overrides = [word for text in assignments(settings) for word in ("--set", text)]
        program = [self.mmhmc, "run", config, "-o", self.output, "--force", "--quiet", *overrides]
        execute(*meter, *launcher, *program, cores=ranks or 1)
        return h5py.File(self.output)

    def peak_megabytes(self) -> float:
        """Of the largest process of the last run."""
        return int((self.area / "peak").read_text()) * 1024 / 1e6

    def summary(self) -> Any:
        return json.loads(execute(self.mmhmc, "summary", self.output, "--json"))

    def time_steps(self, *arguments: object, cores: int = 1) -> Figures:
        return dict(json.loads(execute(self.timer, *arguments, cores=cores)))

    def beside_yardstick(self, work: Callable[[], Result]) -> tuple[Result, float]:
        """The work's result, and the yardstick's mean time in turns with it on its core."""
        line = held([self.timer, "--beside"])
        with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as timer:
            return work(), float(json.loads(timer.communicate()[0])["yardstick"])


def run_attribute(run: h5py.File, name: str) -> float:
    return float(np.ravel(run["sample_stats"].attrs[name])[0])
