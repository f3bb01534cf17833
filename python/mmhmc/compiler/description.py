"""Writes a model's names, shapes and data as the bytes that runtime.c reads."""

from __future__ import annotations

import hashlib
import sys
from collections.abc import Iterator
from typing import Union

from ..modelling.definition import Axis, Definition, Saved
from ..modelling.expression import Constant, numbers, walk
from ..modelling.priors import Kind
from .pools import Pools
from .state import Block, blocks_of

Item = Union[int, str, bytes]

NAME_BYTES = 128
# In the order of enum mmhmc_manifold.
MANIFOLDS = ["euclidean", "affine", "sphere", "stiefel", "rotation", "implicit"]


def _encode(item: Item) -> bytes:
    if isinstance(item, int):
        return item.to_bytes(8, sys.byteorder)
    piece = item.encode() + b"\0" if isinstance(item, str) else item
    piece += bytes(-len(piece) % 8)
    return _encode(len(piece)) + piece


def _all_data(model: Definition) -> list[Saved]:
    """What the user named, and then every other array of the likelihood and the equations."""
    roots = [
        *model.likelihood,
        *(x for surface in model.surfaces for x in surface.equations),
        *(x for parameter in model.parameters for x in parameter.equations),
    ]
    data = list(model.data)
    seen = {hashlib.sha256(numbers(saved.value).data).digest() for saved in data}
    for source in {id(s): s for node in walk(roots) for s in node.sources}.values():
        values = numbers(source)
        digest = hashlib.sha256(values.data).digest()
        if values.size and digest not in seen:
            seen.add(digest)
            data.append(Saved(f"unnamed_{len(data) - len(model.data)}", Constant(values)))
    return data


def _block(block: Block, pools: Pools) -> Iterator[Item]:
    first = block.parameters[0]
    shape = first.unknown.shape if block.kind in ("stiefel", "rotation") else (block.size, 0)
    yield block.name
    yield from (MANIFOLDS.index(block.kind), *shape)
    if block.surface:
        yield from (sum(x.size for x in block.surface.equations), block.surface.is_ambient)
    elif first.equations:
        yield from (len(first.equations[0]), *(pools.data.add(x) for x in first.equations))
    else:
        yield 0


def _array(saved: Saved, start: list[int], first_labels: dict[Axis, int]) -> Iterator[Item]:
    """The file has no more than two axes, so further ones become one."""
    shape = saved.value.shape
    rows, columns = (
        (shape[0], saved.value.size // shape[0]) if len(shape) > 1 else (*shape, 0, 0)[:2]
    )
    named = [(a, axis) for a, axis in enumerate(saved.axes) if axis is not None]
    yield saved.name
    yield from (rows, columns, not saved.identified, *start, len(named))
    for a, axis in named:
        yield from (a, axis.name, first_labels[axis])


def describe(model: Definition, prior: Kind, pools: Pools, source: str) -> tuple[bytes, str]:
    """The bytes, and a line that tells this model with this data from any other."""
    data, blocks = _all_data(model), blocks_of(model)
    labels: list[str] = []
    first_labels: dict[Axis, int] = {}
    for saved in (*model.outputs, *data):
        for axis in saved.axes:
            if axis is not None and axis not in first_labels:
                first_labels[axis] = len(labels) + 1 if axis.labels else 0
                labels += axis.labels or ()

    declared: list[Item] = [prior, bool(model.is_multimodal), len(blocks)]
    declared += [item for block in blocks for item in _block(block, pools)]
    declared.append(len(model.outputs))
    declared += [item for saved in model.outputs for item in _array(saved, [], first_labels)]
    declared.append(len(data))
    for saved in data:
        declared += _array(saved, [pools.data.add(saved.value)], first_labels)

    contents = [
        pool.contents() for pool in (pools.constants, pools.data, pools.sizes, pools.indices)
    ]
    read_first: list[Item] = [*contents, pools.workspace, len(labels), *labels]
    head = b"".join(map(_encode, read_first))
    tail = b"".join(map(_encode, declared))
    line = f"{model.name} {hashlib.sha256(source.encode() + head + tail).hexdigest()[:12]}"
    return model.name.encode().ljust(NAME_BYTES, b"\0") + head + _encode(line) + tail, line
