"""Effective draws per second on the protein network, of mmhmc and of its peers."""
# mypy: allow-untyped-calls

import json
import sys
from collections.abc import Callable
from dataclasses import asdict
from functools import partial

import arviz
import numpy as np
from peer_job import Chain, Job
from workbench import HERE, Figures, Workbench, execute, run_attribute

# For each peer: its command, and its iterations of warm-up and of sampling.
PEERS: dict[str, tuple[list[object], int, int]] = {
    "numpyro": ([sys.executable, HERE / "peer_numpyro.py"], 300, 1000),
    "mici": ([sys.executable, HERE / "peer_mici.py"], 100, 600),
    "stan": (["Rscript", HERE / "peer_stan.R"], 150, 300),
}


def describe(bench: Workbench, run: Callable[[], Chain]) -> Figures:
    """The figures of one chain. Lists run over the falling eigenvalues and the intercept."""
    chain, yardstick = bench.beside_yardstick(run)
    draws = np.array(chain.draws)
    columns = [*np.sort(draws[:, :-1])[:, ::-1].T, draws[:, -1]]
    return {
        **asdict(chain),
        "draws": len(draws),
        "yardstick": yardstick,
        "ess": min(float(arviz.ess(column, method="bulk")) for column in columns),
        "mean": [column.mean() for column in columns],
        "sd": [column.std(ddof=1) for column in columns],
        "mean_error": [np.ravel(arviz.mcse(column, method="mean"))[0] for column in columns],
        "sd_error": [np.ravel(arviz.mcse(column, method="sd"))[0] for column in columns],
    }


def own_chain(bench: Workbench, seed: int) -> Chain:
    with bench.run(
        bench.eigenmodel(), {"run.seed": seed, "run.draws": bench.iterations(20000)}
    ) as run:
        posterior = run["posterior"]
        return Chain(
            version=execute(bench.mmhmc, "--version").split()[-1],
            warmup_seconds=run_attribute(run, "warmup_time"),
            seconds=run_attribute(run, "sampling_cpu_time"),
            steps=int(run["sample_stats/n_steps"][0].sum()),
            draws=np.column_stack(
                [posterior["eigenvalues"][0], posterior["intercept"][0]]
            ).tolist(),
        )


def peer_chain(bench: Workbench, name: str, seed: int) -> Chain:
    """The peer starts from a draw of mmhmc, so that it need not find the main mode itself."""
    command, warmup, draws = PEERS[name]
    with bench.run(bench.eigenmodel(), {"run.seed": seed, "run.draws": 10}) as run:
        start = {key: run["posterior"][key][0, -1].tolist() for key in ("U", "eigenvalues")}
        job = Job(
            network=run["observed_data/network"][:].tolist(),
            intercept=float(run["posterior/intercept"][0, -1]),
            scales=run["magnetic/scale"][0, 0].tolist(),
            seed=seed,
            warmup=bench.iterations(warmup),
            draws=bench.iterations(draws),
            **start,
        )
    job_path, chain_path = bench.area / "job.json", bench.area / "peer.json"
    job_path.write_text(json.dumps(asdict(job)))
    execute(*command, job_path, chain_path)
    return Chain(**json.loads(chain_path.read_text()))


def own(bench: Workbench) -> list[Figures]:
    return [describe(bench, partial(own_chain, bench, seed)) for seed in bench.seeds]


def peer(name: str, bench: Workbench) -> list[Figures]:
    return [describe(bench, partial(peer_chain, bench, name, seed)) for seed in bench.seeds]
