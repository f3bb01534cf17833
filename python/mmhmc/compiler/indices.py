"""Loops, and the positions in arrays that their counters give."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Union

import numpy as np
from numpy.typing import NDArray

from .pools import Pools


@dataclass(eq=False)
class Scope:
    """A function's body, or a loop's."""

    opening: str = ""
    depth: int = 0
    visits: int = 1
    forward: list[str] = field(default_factory=list)
    backward: list[list[str]] = field(default_factory=list)
    """For each step of `forward`, how its adjoint passes to its operands."""

    def sweep_back(self) -> list[str]:
        return [line for step in reversed(self.backward) for line in step]


class Counter(NamedTuple):
    name: str
    scope: Scope


class Moving(NamedTuple):
    """An offset plus multiples of counters. Equal positions compare equal, however reached."""

    offset: int
    steps: tuple[tuple[Counter, int], ...]

    @classmethod
    def of(cls, counter: Counter) -> Moving:
        return cls(0, ((counter, 1),))


Position = Union[int, Moving]
Index = tuple[Position, ...]


def combine(offset: int, terms: Iterable[tuple[Position, int]]) -> Position:
    steps: dict[Counter, int] = {}
    for position, factor in terms:
        moving = position if isinstance(position, Moving) else Moving(position, ())
        offset += factor * moving.offset
        for counter, step in moving.steps:
            steps[counter] = steps.get(counter, 0) + factor * step
    kept = sorted((term for term in steps.items() if term[1]), key=lambda term: term[0].name)
    return Moving(offset, tuple(kept)) if kept else offset


def flatten(index: Index, shape: Sequence[int]) -> Position:
    """By rows."""
    return combine(0, ((i, math.prod(shape[axis + 1 :])) for axis, i in enumerate(index)))


def innermost(root: Scope, index: Index) -> Scope:
    scopes = [c.scope for i in index if isinstance(i, Moving) for c, _ in i.steps]
    return max([root, *scopes], key=lambda scope: scope.depth)


def as_code(position: Position, pools: Pools) -> str:
    if not isinstance(position, Moving):
        return pools.integer(position)
    terms = [c.name if n == 1 else f"{pools.integer(n)} * {c.name}" for c, n in position.steps]
    return " + ".join([*terms, pools.integer(position.offset)] if position.offset else terms)


def by_strides(table: NDArray[np.intp], index: Index) -> Position | None:
    """table[index] as arithmetic, if the table rises evenly along each axis."""
    first = int(table.flat[0])
    strides = []
    for axis in range(table.ndim):
        differences = np.diff(table, axis=axis)
        strides.append(int(differences.flat[0]) if differences.size else 0)
        if (differences != strides[-1]).any():
            return None
    return combine(first, zip(index, strides))


def without_repeats(table: NDArray[np.intp], index: Index) -> tuple[NDArray[np.intp], Index]:
    """Drops the axes along which the table does not change."""
    varies = [bool(np.diff(table, axis=axis).any()) for axis in range(table.ndim)]
    kept = tuple(i for i, does in zip(index, varies) if does)
    return table[tuple(slice(None) if does else 0 for does in varies)], kept
