"""The paper's geodesics: free motion with and without a field, forwards and then backwards."""

import io
import json
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .markdown import table
from .program import Array, Settings, mmhmc, random_structure

STEP_SIZE = 0.01


@dataclass(frozen=True)
class Space:
    title: str
    model: dict[str, Any]
    start: Array
    momentum: Array
    steps: int
    to_points: Callable[[Array], Array] = np.asarray  # of R^3


@dataclass(frozen=True)
class Motion:
    energy: Array
    q: Array
    p: Array


def act_on_ones(states: Array) -> Array:
    """X (1, 1, 1) is the sum of X's columns, which a state holds one after another."""
    return np.asarray(states.reshape(-1, 3, 3).sum(axis=1))


def spaces() -> list[Space]:
    origin, zeros, identity = np.zeros(3), np.zeros((3, 3)).tolist(), np.eye(3)
    flat = {"name": "linear_gaussian", "mean": origin.tolist(), "covariance": identity.tolist()}
    sphere = {"name": "bingham_vmf", "A": zeros, "b": origin.tolist()}
    rotations = {"name": "matrix_bingham_vmf", "C": zeros, "rotations": True}
    spin = np.array([0, 0.7, 0.2, -0.7, 0, 0.1, -0.2, -0.1, 0])
    return [
        Space("R³", flat, origin, np.array([0.6, 0.8, 0.0]), 3000),
        Space("S²", sphere, identity[2], np.array([0.6, 0.8, 0.0]), 6000),
        Space("SO(3), acting on (1, 1, 1)", rotations, identity.ravel(), spin, 6000, act_on_ones),
    ]


def move(space: Space, sampler: Settings, q: Array, p: Array, step_size: float) -> Motion:
    settings = {
        **sampler,
        "sampler.step_size": step_size,
        "sampler.steps": space.steps,
        "run.init": q.tolist(),
        "trajectory.momentum": p.tolist(),
        "trajectory.potential": False,
    }
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder) / "space.yaml"
        config.write_text(json.dumps({"model": space.model}))
        text = mmhmc("trajectory", config, settings=settings)
    rows = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1)
    return Motion(rows[:, 1], *np.hsplit(rows[:, 2:], 2))


def draw(axes: Any, space: Space, canonical: Motion, forward: Motion, backward: Motion) -> None:
    axes.plot(*space.to_points(canonical.q).T, color="black", lw=1.5, label="canonical")
    axes.plot(*space.to_points(forward.q).T, color="tab:blue", lw=2.5, alpha=0.6, label="magnetic")
    axes.plot(*space.to_points(backward.q).T, "--", color="tab:orange", lw=1, label="and back")
    axes.set(title=space.title, xticklabels=[], yticklabels=[], zticklabels=[])
    axes.set_box_aspect((1, 1, 1))


def remake(image: Path) -> str:
    figure = Figure(figsize=(10, 3.8))
    figure.subplots_adjust(left=0, right=1, bottom=0.08, top=0.92, wspace=0)
    panels = figure.subplots(1, 3, subplot_kw={"projection": "3d"})
    random = np.random.default_rng(1)
    rows = []
    for axes, space in zip(panels, spaces(), strict=True):
        start = (space.start, space.momentum)
        field = {"sampler.magnetic.matrix": random_structure(space.start.size, random).tolist()}
        canonical = move(space, {"sampler.method": "canonical"}, *start, STEP_SIZE)
        forward = move(space, field, *start, STEP_SIZE)
        backward = move(space, field, forward.q[-1], forward.p[-1], -STEP_SIZE)
        draw(axes, space, canonical, forward, backward)
        gap = np.abs(backward.q[::-1] - forward.q).max()
        rows.append([space.title, str(space.steps), f"{np.ptp(forward.energy):.0e}", f"{gap:.0e}"])
    figure.legend(*panels[0].get_legend_handles_labels(), loc="lower center", ncol=3)
    figure.savefig(image, dpi=90)
    header = ["Space", "Steps", "Range of H", "Greatest gap between the two ways"]
    return table(f"Magnetic geodesics: ε = {STEP_SIZE}", header, rows)
