"""Draws on a sphere or a torus in three dimensions."""

from collections.abc import Iterator

import numpy as np

from .plate import GREY, Plate, colour, literal, panels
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
    points = draws.reshape(draws.shape[0] * draws.shape[1], 3, -1)
    return np.sqrt(points) if run.model == "team_skill" else points


def surface_plate(name: str, surface: str, mesh: Floats, points: Floats) -> Plate:
    figure, [views] = panels(1, 2, 4.8, subplot_kw={"projection": "3d"})
    for axes, (elevation, azimuth) in zip(views, [(25, -60), (55, 130)], strict=True):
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
    return Plate(
        surface,
        f"Draws on the {surface}",
        f"{len(points)} draws of {name}, from two sides"
        + (", with a colour for each column." if points.shape[2] > 1 else "."),
        "the points lie on the surface, in smooth clouds and not in strings or knots.",
        figure,
    )


def plates(run: Run) -> Iterator[Plate]:
    for name in run.variables():
        points = spatial_draws(run, name)
        if points is None:
            continue
        if run.model == "torus":
            data = run.file["observed_data"]
            radii = (np.asarray(data[f"{key}_radius"]).item() for key in ("major", "minor"))
            yield surface_plate(name, "torus", torus_mesh(*radii), points)
        elif np.allclose(np.linalg.norm(points, axis=1), 1):
            label = f"√{name}" if run.model == "team_skill" else name
            yield surface_plate(label, "sphere", torus_mesh(0, 1), points)
            return
