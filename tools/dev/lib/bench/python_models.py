"""What tools/dev/bench-python runs: python_models.py PART..."""

import ctypes
import os
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import arviz as az
import h5py
import mmhmc
import numpy as np
from schools_peers import Array, mici_lifted, numpyro_flat

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[3]
SEEDS = (1, 2, 3)
ONE_CHAIN = {"tempering.temperatures": 1, "run.warmup": 1000}


def cpu_seconds() -> float:
    return sum(os.times()[:4])


def example(name: str) -> dict[str, Any]:
    return runpy.run_path(str(ROOT / "configs" / "python" / f"{name}.py"))


def build(source: Path, library: str) -> str:
    flags = ["-O2", "-fno-math-errno", "-shared", "-fPIC", f"-I{ROOT}/include"]
    subprocess.run(["cc", *flags, source, "-o", library, "-lm"], check=True)
    return library


def spread(values: list[float]) -> str:
    low, middle, high = (
        f"{x:,.0f}" if x > 99 else f"{x:.3g}" for x in np.quantile(values, [0, 0.5, 1])
    )
    return f"{middle} ({low} to {high})"


def gradient() -> None:
    timer = ctypes.CDLL(build(HERE / "time_regression.c", "./timer.so")).time_regression
    print("| Rows | By hand, µs | Compiled, µs | Ratio | Compiling, s |\n|---|---|---|---|---|")
    for rows in (100, 100_000):
        rng, os.environ["MMHMC_CACHE"] = np.random.default_rng(1), f"cache-{rows}"
        x, y, q = (
            rng.normal(size=(rows, 10)),
            1.0 * rng.integers(2, size=rows),
            rng.normal(size=10) / 3,
        )
        began = cpu_seconds()
        model = mmhmc.Model()
        model.log_likelihood(mmhmc.bernoulli(y, mmhmc.expit(x @ model.real("beta", 10))))
        model.compile(f"{rows}.so")
        compiling = cpu_seconds() - began
        results = np.zeros((15, 22))
        for result in results:
            arrays = (array.ctypes for array in (x, y, q, result))
            if timer(f"./{rows}.so".encode(), ctypes.c_size_t(rows), *arrays):
                sys.exit("cannot load the plug-in")
        np.testing.assert_allclose(results[:, 2:12], results[:, 12:], rtol=1e-9)
        hand, ours = 1e6 * np.median(results[:, :2], axis=0)
        ratio = np.median(results[:, 1] / results[:, 0])
        print(f"| {rows:,} | {hand:,.1f} | {ours:,.1f} | {ratio:.2f} | {compiling:.1f} |")


def ours(model: Any, names: list[str], config: dict[str, Any]) -> tuple[Array, float, int]:
    """Draws, the CPU seconds of sampling, and the posterior's steps."""
    output = mmhmc.sample(model, "out.h5", ranks=1, config=config, force=True, quiet=True)
    with h5py.File(output) as file:
        draws = np.column_stack([file["posterior"][name][0] for name in names])
        stats = file["sample_stats"]
        return (
            draws,
            np.asarray(stats.attrs["sampling_cpu_time"]).item(),
            int(stats["n_steps"][0].sum()),
        )


def rate(draws: Array, seconds: float) -> float:
    return min(float(az.ess(column)) for column in draws.T) / seconds  # type: ignore[no-untyped-call]


def ring() -> None:
    keys = {"bend_stiffness": 520, "torsion": [9.28, 12.16, -13.12, -3.06, 26.24, -31.5]}
    plugin = {"name": "plugin", "library": build(ROOT / "configs/plugin/ring.c", "ring.so"), **keys}
    # Both start in one chair and take the same steps, so that the solver has the same work.
    sampler = {"method": "canonical", "metric": "identity", "step_size": 0.0015, "steps": 30}
    config = ONE_CHAIN | {"run.warmup": 90, "run.draws": 2500, "sampler": sampler}
    angles = np.pi / 3 * np.arange(6)
    chair = np.column_stack(
        [0.144 * np.cos(angles), 0.144 * np.sin(angles), 0.026 * np.cos(3 * angles)]
    )
    starts = {"C": chair.ravel(), "Python": chair.ravel("F")}
    models = {"C": plugin, "Python": example("ring")["model"]}
    runs: dict[str, list[tuple[Array, float, int]]] = {name: [] for name in models}
    for seed in SEEDS:
        for name, model in models.items():
            own_keys = {"run.seed": seed, "run.init": starts[name]}
            runs[name].append(ours(model, ["energy"], config | own_keys))
    print("| Model | Step, µs | Energy, kJ/mol |\n|---|---|---|")
    for name, own in runs.items():
        energy = np.array([draws[:, 0] for draws, _, _ in own])
        step = spread([1e6 * seconds / steps for _, seconds, steps in own])
        error = float(az.mcse(energy))  # type: ignore[no-untyped-call]
        print(f"| {name} | {step} | {energy.mean():.2f} ± {error:.2f} |")


def schools(name: str, peer: Callable[[int, int], tuple[Array, float]], draws: int) -> None:
    model = example("eight_schools")["eight_schools"](lifted=peer is mici_lifted)
    samplers = {"mmhmc, one chain": ONE_CHAIN, "mmhmc, its own ladder": {}}
    runs: dict[str, list[tuple[Array, float]]] = {label: [] for label in (name, *samplers)}
    for seed in SEEDS:
        runs[name].append(peer(seed, draws))
        for label, config in samplers.items():
            length = {"run.seed": seed, "run.draws": 10_000}
            runs[label].append(ours(model, ["mu", "tau", "theta"], config | length)[:2])
    print(f"| Sampler | Least ESS/s | Over {name}'s | μ | τ |\n|---|---|---|---|---|")
    rates = {label: [rate(*run) for run in own] for label, own in runs.items()}
    for label, own in runs.items():
        mu, tau = np.concatenate([draws for draws, _ in own]).mean(axis=0)[:2]
        ratio = np.median(rates[label]) / np.median(rates[name])
        print(f"| {label} | {spread(rates[label])} | {ratio:.3g} | {mu:.2f} | {tau:.2f} |")


PARTS: dict[str, Callable[[], None]] = {
    "gradient": gradient,
    "ring": ring,
    "flat": lambda: schools("NumPyro", numpyro_flat, 10_000),
    "lifted": lambda: schools("Mici", mici_lifted, 1000),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["MMHMC_CACHE"] = "cache"
        for part in sys.argv[1:]:
            PARTS[part]()
            print(flush=True)
