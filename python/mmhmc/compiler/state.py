"""Where each parameter lies in the state, and the blocks that the program is told of."""

from __future__ import annotations

import itertools
from typing import NamedTuple

from ..modelling.definition import Definition, Surface
from ..modelling.expression import Unknown
from ..modelling.parameters import FLAT, Parameter


class Block(NamedTuple):
    kind: str
    parameters: list[Parameter]
    surface: Surface | None = None

    @property
    def name(self) -> str:
        return "_and_".join(parameter.name for parameter in self.parameters)[:48]

    @property
    def size(self) -> int:
        return sum(parameter.unknown.size for parameter in self.parameters)


def blocks_of(model: Definition) -> list[Block]:
    """The free reals share one block, so that warm-up can learn their correlations."""
    held = {unknown for surface in model.surfaces for unknown in surface.unknowns}
    free = [p for p in model.parameters if p.kind in FLAT and p.unknown not in held]
    blocks = [Block("euclidean", free)] if free else []
    blocks += [Block(p.kind, [p]) for p in model.parameters if p.kind not in FLAT]
    for surface in model.surfaces:
        own = [p for p in model.parameters if p.unknown in surface.unknowns]
        blocks.append(Block("implicit", own, surface))
    return blocks


def offsets_in(blocks: list[Block]) -> dict[Unknown, int]:
    unknowns = [parameter.unknown for block in blocks for parameter in block.parameters]
    return dict(zip(unknowns, itertools.accumulate((u.size for u in unknowns), initial=0)))
