"""Writes a plug-in's C. It holds the model's formulas, and no name, label or data."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from ..modelling.definition import Definition
from ..modelling.densities import draw_normals
from ..modelling.expression import Expression, Unknown, is_number
from ..modelling.parameters import COMPACT
from ..modelling.priors import Prior
from .body import MOST_COPIES, Body, block
from .indices import Counter, Moving
from .pools import Pools
from .state import Block, blocks_of, offsets_in

Offsets = dict[Unknown, int]

OPENING = [f'#include "{name}.h"' for name in ("routines", "runtime", "special")]
POOLS = "POOLS_OF((struct pools *)pools)"


def _function(result: str, name: str, parameters: Sequence[str], lines: list[str]) -> list[str]:
    """NAME_body takes the pools one by one, and its wrapper NAME takes them whole."""
    names = [parameter.rpartition("*")[2] for parameter in parameters]
    restricted = ", ".join(parameter.replace("*", "*restrict ") for parameter in parameters)
    call = f"{'' if result == 'void' else 'return '}{name}_body({POOLS}, {', '.join(names)});"
    return [
        *block(f"static {result} {name}_body(POOLS, {restricted})", lines),
        *block(f"static {result} {name}(void *pools, {', '.join(parameters)})", [call]),
    ]


def _density(name: str, terms: Sequence[Expression], pools: Pools, offsets: Offsets) -> list[str]:
    lines = []
    for suffix, differentiated in (("value", ()), ("gradient", terms)):
        body = Body(pools, offsets, differentiated)
        for term in terms:
            body.add_to_total(term)
        statements = ["double total = 0;", *body.lines(), "return total;"]
        parameters = ["const double *q", "double *gradient"]
        lines += _function("double", f"{name}_{suffix}", parameters, statements)
    choice = f"return (gradient ? {name}_gradient : {name}_value)(pools, q, gradient);"
    return lines + block(
        f"static double {name}(void *pools, const double *q, double *gradient)", [choice]
    )


def _writer(name: str, values: Iterable[Expression], pools: Pools, offsets: Offsets) -> list[str]:
    body, start = Body(pools, offsets), 0
    for value in values:
        body.write(value, "values", start)
        start += value.size
    return _function("void", name, ["const double *q", "double *values"], body.lines())


def _drawer(
    name: str, draws: Iterable[tuple[Unknown, Expression]], pools: Pools, offsets: Offsets
) -> list[str]:
    body = Body(pools, offsets)
    for unknown, coordinates in draws:
        body.write(coordinates.T, "q", offsets[unknown])
    lines = ["random->uniform_blocks(random, q);", *body.lines()]
    return _function("void", name, ["struct mmhmc_random *random", "double *q"], lines)


def _jacobian_rows(equation: Expression, width: int, pools: Pools, offsets: Offsets) -> list[str]:
    """One reverse sweep for each element, into the row at `gradient`, which then moves on."""

    def row(body: Body) -> list[str]:
        return [*block("", body.lines()), f"gradient += {pools.integer(width)};"]

    if equation.size <= MOST_COPIES:
        lines = []
        for index in np.ndindex(equation.shape):
            body = Body(pools, offsets, [equation])
            body.differentiate(equation, index)
            lines += row(body)
        return lines
    body = Body(pools, offsets, [equation])
    counters = [Counter(f"row{axis}", body.root) for axis in range(equation.ndim)]
    body.differentiate(equation, tuple(map(Moving.of, counters)))
    lines = row(body)
    for (i, _), length in reversed(list(zip(counters, equation.shape))):
        lines = block(f"for (int64_t {i} = 0; {i} < {pools.integer(length)}; {i}++)", lines)
    return lines


def _equations(blocks: Sequence[Block], pools: Pools) -> list[str]:
    lines, entries = [], []
    for number, implicit in enumerate(blocks):
        if implicit.surface is None:
            continue
        equations, offsets = implicit.surface.equations, offsets_in([implicit])
        rows = [
            line for x in equations for line in _jacobian_rows(x, implicit.size, pools, offsets)
        ]
        lines += _writer(f"constraint_{number}", equations, pools, offsets)
        lines += _function(
            "void", f"jacobian_{number}", ["const double *q", "double *gradient"], rows
        )
        entries.append(f"{{constraint_{number}, jacobian_{number}}}, ")
    return [*lines, f"const struct equations generated_equations[] = {{{''.join(entries)}{{0}}}};"]


def source_of(model: Definition, prior: Prior, pools: Pools) -> str:
    blocks = blocks_of(model)
    offsets = offsets_in(blocks)
    outputs = (output.value for output in model.outputs)
    members = {"write_outputs": _writer("write_outputs", outputs, pools, offsets)}
    jacobians = [p.log_jacobian for p in model.parameters if not is_number(p.log_jacobian, 0)]
    for name, terms in (
        ("log_prior", prior.terms + jacobians),
        ("log_likelihood", model.likelihood),
    ):
        if terms:
            members[name] = _density(name, terms, pools, offsets)
    if prior.draws is not None:
        draws = [(p.unknown, p.coordinates_of(value)) for p, value in prior.draws]
        members["draw_prior"] = _drawer("draw_prior", draws, pools, offsets)
    if model.starts:
        starts = {
            p.unknown: draw_normals(p.unknown.shape)
            for p in model.parameters
            if p.kind not in COMPACT
        }
        members["start"] = _drawer("start", (starts | model.starts).items(), pools, offsets)
    descriptor = [
        "const struct mmhmc_model mmhmc_plugin = {",
        "    .version = MMHMC_MODEL_VERSION, .name = model_description,",
        "    .create = runtime_create, .destroy = runtime_destroy,",
        *(f"    .{name} = {name}," for name in members),
        "};",
    ]
    functions = [line for lines in members.values() for line in lines]
    return "\n".join([*OPENING, *functions, *_equations(blocks, pools), *descriptor, ""])
