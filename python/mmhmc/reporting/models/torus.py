"""The draws on their torus."""

from collections.abc import Iterator

import numpy as np

from ..chart import Chart
from ..run import Run
from ..surface import spatial_draws, surface_chart, torus_mesh


def charts(run: Run) -> Iterator[Chart]:
    data = run.file["observed_data"]
    major, minor = (np.asarray(data[f"{key}_radius"]).item() for key in ("major", "minor"))
    for name in run.variables():
        if (points := spatial_draws(run, name)) is not None:
            yield surface_chart(name, "torus", torus_mesh(major, minor), points)
