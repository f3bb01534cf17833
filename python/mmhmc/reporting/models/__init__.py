"""What each model adds to the report: a module here, and a line in the list below."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from .. import surface
from ..chart import Chart
from ..run import Run
from . import eigenmodel, team_skill, torus


class ModelParts(NamedTuple):
    charts: Callable[[Run], Iterable[Chart]]
    sections: Callable[[Run], list[str]] = lambda _: []
    """HTML, which goes between the estimates and the charts."""


PARTS = {
    "eigenmodel": ModelParts(eigenmodel.charts, eigenmodel.sections),
    "team_skill": ModelParts(team_skill.charts),
    "torus": ModelParts(torus.charts),
}


def parts_of(run: Run) -> ModelParts:
    return PARTS.get(run.model, ModelParts(surface.charts))
