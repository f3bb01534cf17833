"""The skills of three players, whose square roots lie on the sphere."""

from collections.abc import Iterator

import numpy as np

from ..chart import Chart
from ..run import Run
from ..surface import spatial_draws, surface_chart, torus_mesh


def charts(run: Run) -> Iterator[Chart]:
    name = run.variables()[0]
    if (points := spatial_draws(run, name)) is not None:
        yield surface_chart(f"√{name}", "sphere", torus_mesh(0, 1), np.sqrt(points))
