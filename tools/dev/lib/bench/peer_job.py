"""The two files through which the benchmark talks to a peer: PEER JOB.json RESULT.json."""

import json
import sys
from dataclasses import asdict, dataclass
from pathlib import Path


@dataclass
class Job:
    """One chain. It starts at U, eigenvalues and intercept, which are a draw from the posterior."""

    network: list[list[int]]  # 1, 0, or -1 for unobserved
    U: list[list[float]]
    eigenvalues: list[float]
    intercept: float
    scales: list[float]  # mmhmc's for those three blocks, as a first metric
    seed: int
    warmup: int
    draws: int


@dataclass
class Chain:
    version: str
    warmup_seconds: float  # of CPU time, like the next
    seconds: float
    steps: int
    draws: list[list[float]]  # each is the eigenvalues, in any order, then the intercept


def read_job() -> Job:
    return Job(**json.loads(Path(sys.argv[1]).read_text()))


def write_chain(chain: Chain) -> None:
    Path(sys.argv[2]).write_text(json.dumps(asdict(chain)))
