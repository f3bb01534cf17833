"""All that a model has been told, which is what the compiler reads."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from .expression import Expression, Unknown
from .parameters import Parameter
from .priors import Term


@dataclass(frozen=True, eq=False)
class Axis:
    """A named axis, from Model.axis. It serves as a length in any shape."""

    name: str
    length: int
    labels: tuple[str, ...] | None

    def __len__(self) -> int:
        return self.length

    def __index__(self) -> int:
        return self.length


class Saved(NamedTuple):
    """An output, or data."""

    name: str
    value: Expression
    axes: tuple[Axis | None, ...] = ()
    identified: bool = True


class Surface(NamedTuple):
    """Equations that share parameters."""

    equations: tuple[Expression, ...]
    unknowns: frozenset[Unknown]
    is_ambient: bool
    is_compact: bool


@dataclass
class Definition:
    name: str
    is_multimodal: bool
    parameters: list[Parameter] = field(default_factory=list)
    surfaces: list[Surface] = field(default_factory=list)
    prior: list[Term] = field(default_factory=list)
    likelihood: list[Expression] = field(default_factory=list)
    outputs: list[Saved] = field(default_factory=list)
    data: list[Saved] = field(default_factory=list)
    starts: dict[Unknown, Expression] = field(default_factory=dict)
