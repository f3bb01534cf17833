"""How the cluster benchmark starts mmhmc."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Settings = dict[str, Any]


def mpirun(ranks: int) -> list[str]:
    """Ranks that fit the machine get a core each, and others give way while they wait."""
    line = ["mpirun", "-n", str(ranks), "--mca", "btl_tcp_if_include", "lo"]
    line += ["--allow-run-as-root"] if os.geteuid() == 0 else []
    fits = ranks <= len(os.sched_getaffinity(0))
    line += ["--bind-to", "core" if ranks > 1 and fits else "none"]
    return line if fits else [*line, "--oversubscribe", "--mca", "mpi_yield_when_idle", "1"]


def call(line: list[str], statuses: tuple[int, ...] = (0,)) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(line, capture_output=True, text=True, check=False)
    if done.returncode not in statuses:
        sys.exit(f"bench-cluster: {' '.join(line)} failed:\n{done.stderr}")
    return done


@dataclass
class Bench:
    build: Path
    network: Path
    folder: Path

    @property
    def program(self) -> str:
        return str(self.build / "src/mmhmc")

    def helper(self, name: str) -> str:
        return str(self.build / "tools/dev/lib/bench" / name)

    def protein(self) -> Settings:
        return {"name": "eigenmodel", "network": str(self.network), "largest_component": True}

    def line(self, model: Settings, name: str, settings: Settings, *flags: str) -> list[str]:
        """Samples into the file `name`."""
        config = self.folder / f"{name}.yaml"
        config.write_text(json.dumps({"model": model, **settings}))
        return [self.program, "run", str(config), "-o", str(self.folder / name), *flags]


class TimedRun:
    """A resumed run, timed from its first scan until its output is whole."""

    def __init__(self, line: list[str], output: Path) -> None:
        self.output = output
        self.process = subprocess.Popen(line, stderr=subprocess.PIPE, text=True)
        self.said = ""
        self.began = 0.0

    def await_start(self) -> "TimedRun":
        for words in self.process.stderr or []:
            self.said += words
            if words.startswith("resuming from draw"):
                break
        self.began = time.time()
        return self

    def seconds(self) -> float:
        self.said += self.process.communicate()[1]
        if self.process.returncode:
            sys.exit(f"bench-cluster: the run failed:\n{self.said}")
        return self.output.stat().st_ctime - self.began
