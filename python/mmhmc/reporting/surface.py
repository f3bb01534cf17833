"""Draws on a sphere or a torus in three dimensions."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .chart import GREY, Chart, colour, literal, panels
from .run import Floats, Run

MOST_POINTS = 3000


def torus_mesh(major: float, minor: float) -> Floats:
    """With a major radius of 0, it is a sphere."""
    around, across = np.meshgrid(np.linspace(0, 2 * np.pi, 49), np.linspace(0, 2 * np.pi, 49))
    radius = major + minor * np.cos(across)
    return np.array([radius * np.cos(around), radius * np.sin(around), minor * np.sin(across)])


def spatial_draws(run: Run, name: str) -> Floats | None:
    """A variable as (draw, axis, column), if its columns are points in space."""
    if run.file["posterior"][name].shape[2:3] != (3,):
        return None
    draws = run.draws(f"posterior/{name}", MOST_POINTS)
    return draws.reshape(draws.shape[0] * draws.shape[1], 3, -1)


def surface_chart(name: str, surface: str, mesh: Floats, points: Floats) -> Chart:
    figure, [views] = panels(1, 2, 4.8, subplot_kw={"projection": "3d"})
    for axes, (elevation, azimuth) in zip(views, [(25, -60), (55, 130)]):
        axes.plot_wireframe(*mesh, rstride=3, cstride=3, color=GREY, lw=0.3, alpha=0.6)
        for column in range(points.shape[2]):
            axes.scatter(*points[..., column].T, s=3, lw=0, color=colour(column))
        axes.set_box_aspect(np.ptp(mesh, axis=(1, 2)), zoom=0.72)
        axes.view_init(elevation, azimuth)
        axes.grid(False)
        axes.locator_params(nbins=4)
        axes.locator_params("z", nbins=2)
        axes.xaxis.labelpad = axes.yaxis.labelpad = 12
        axes.set(**{f"{axis}label": f"{literal(name)}[{i}]" for i, axis in enumerate("xyz")})
    return Chart(
        surface,
        f"Draws on the {surface}",
        f"{len(points)} draws of {name}, from two sides"
        + (", with a colour for each column." if points.shape[2] > 1 else "."),
        "the points lie on the surface, in smooth clouds and not in strings or knots.",
        figure,
    )


def charts(run: Run) -> Iterator[Chart]:
    """The first variable whose columns lie on the unit sphere."""
    for name in run.variables():
        points = spatial_draws(run, name)
        if points is not None and np.allclose(np.linalg.norm(points, axis=1), 1):
            yield surface_chart(name, "sphere", torus_mesh(0, 1), points)
            return
