"""Writes one C function's body: the values of expressions, and their gradient in reverse mode.

An element of an expression is a scalar in C, worked out from elements of its operands. So a chain
of operations on rows is one loop with no arrays between them. Each scalar stands in the outermost
loop that it can. An array is stored only where its elements would else be worked out many times.

The scalar v7 has the adjoint dv7. The sweep back through a loop repeats the loop's forward steps,
unless the loop is a term of the result, whose adjoint is known: then one pass does both.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..modelling.expression import (
    Constant,
    Drawn,
    Elementwise,
    Expression,
    Rearranged,
    Reduced,
    Routine,
    Shape,
    Unknown,
    is_operation,
    walk,
)
from ..modelling.operations import OPERATIONS
from .indices import (
    Counter,
    Index,
    Moving,
    Position,
    Scope,
    as_code,
    by_strides,
    combine,
    flatten,
    innermost,
    without_repeats,
)
from .pools import Pools

# A loop is written out if it is as short as a point in space, or leaves few copies of its body.
ALWAYS_UNROLLED = 4
MOST_COPIES = 32


class Scalar(NamedTuple):
    code: str
    scope: Scope
    has_adjoint: bool = False


class Stored(NamedTuple):
    """Offsets in the workspace."""

    values: int
    adjoints: int | None


class Use(NamedTuple):
    """What a loop does with an element: going forward, and to give it its adjoint."""

    forward: str
    seed: str = ""


class Loops(NamedTuple):
    scopes: list[Scope]
    uses: list[Use]

    def forward(self) -> list[str]:
        lines = [use.forward for use in self.uses]
        for scope in reversed(self.scopes):
            lines = block(scope.opening, [*scope.forward, *lines])
        return lines

    def backward(self, *, also_forward: bool = False) -> list[str]:
        lines = [use.forward for use in self.uses if also_forward]
        lines += [use.seed for use in self.uses if use.seed]
        for scope in reversed(self.scopes):
            lines = block(scope.opening, [*scope.forward, *lines, *scope.sweep_back()])
        return lines

    @property
    def has_adjoint(self) -> bool:
        return any(use.seed for use in self.uses)


def block(opening: str, lines: Iterable[str]) -> list[str]:
    return [f"{opening} {{".lstrip(), *(f"    {line}" for line in lines), "}"]


def seed(scalar: Scalar, adjoint: str) -> str:
    return f"d{scalar.code} += {adjoint};" if scalar.has_adjoint else ""


def terms_of(expression: Expression) -> Iterator[Expression]:
    """Arrays whose elements add up to the expression's, with sums brought to the top."""
    waiting = [expression]
    while waiting:
        x = waiting.pop()
        sums = [isinstance(a, Reduced) and not a.is_peak for a in x.operands]
        if isinstance(x, Reduced) and not x.is_peak:
            waiting += x.operands
        elif x.shape:
            yield x
        elif is_operation(x, "add") or is_operation(x, "positive"):
            waiting += x.operands[::-1]
        elif is_operation(x, "subtract"):
            waiting += [-1 * x.operands[1], x.operands[0]]
        elif is_operation(x, "negative"):
            waiting.append(-1 * x.operands[0])
        elif is_operation(x, "divide") and sums[0]:
            waiting.append(x.operands[0].operands[0] / x.operands[1])
        elif is_operation(x, "multiply") and any(sums):
            total, factor = x.operands if sums[0] else x.operands[::-1]
            waiting.append(factor * total.operands[0])
        else:
            yield x


class Body:
    """`offsets` places the unknowns in `q`, and so in `gradient`."""

    def __init__(
        self, pools: Pools, offsets: dict[Unknown, int], differentiated: Sequence[Expression] = ()
    ) -> None:
        self.pools, self.offsets, self.wants_gradient = pools, offsets, bool(differentiated)
        # The branch of a `where` that is not taken has the adjoint 0, but may have no finite slope.
        has_branches = any(is_operation(x, "where") for x in walk(differentiated))
        self.product = "times(d{}, {})" if has_branches else "d{} * ({})"
        self.root = Scope()
        self.numbers = itertools.count()
        self.workspace = 0
        # The keys hold the expressions, whose identities must not be used again.
        self.elements: dict[tuple[int, Index], tuple[Scalar, Expression]] = {}
        self.stores: dict[int, tuple[Stored, Expression]] = {}
        self.scalars: dict[str, Scalar] = {}
        self.lookups: dict[str, Moving] = {}

    def lines(self) -> list[str]:
        return [*self.root.forward, *self.root.sweep_back()]

    def add_to_total(self, expression: Expression) -> None:
        """Adds all its elements to `total`, and their gradient to `gradient`."""
        for term in terms_of(expression):
            loops = self.each(term, lambda _, x: Use(f"total += {x.code};", seed(x, "1")))
            self.root.forward += loops.backward(also_forward=True)

    def differentiate(self, expression: Expression, index: Index) -> None:
        self.root.forward.append(seed(self.element(expression, index), "1"))

    def write(self, expression: Expression, array: str, start: int) -> None:
        """By rows."""

        def use(index: Index, x: Scalar) -> Use:
            return Use(f"{self.place(array, start, flatten(index, expression.shape))} = {x.code};")

        loops = self.each(expression, use)
        self.root.forward += loops.forward()

    def place(self, array: str, start: int, position: Position) -> str:
        rest = as_code(position, self.pools)
        return f"{array}[{self.pools.integer(start)} + {rest}]" if start else f"{array}[{rest}]"

    def loops(
        self, shape: Shape, outer: Scope, copies: int, visit: Callable[[Index], Use]
    ) -> Loops:
        """`copies` says how many times the caller may be written out already."""
        is_unrolled = [False] * len(shape)
        for axis, length in reversed(list(enumerate(shape))):
            is_unrolled[axis] = length <= ALWAYS_UNROLLED or length * copies <= MOST_COPIES
            copies *= length if is_unrolled[axis] else 1
        scopes: list[Scope] = []
        choices: list[Iterable[Position]] = []
        for length, unrolled in zip(shape, is_unrolled):
            if unrolled:
                choices.append(range(length))
                continue
            i = f"i{next(self.numbers)}"
            opening = f"for (int64_t {i} = 0; {i} < {self.pools.integer(length)}; {i}++)"
            outer = Scope(opening, outer.depth + 1, outer.visits * length)
            scopes.append(outer)
            choices.append([Moving.of(Counter(i, outer))])
        return Loops(scopes, [visit(index) for index in itertools.product(*choices)])

    def each(self, x: Expression, use: Callable[[Index, Scalar], Use]) -> Loops:
        return self.loops(x.shape, self.root, 1, lambda i: use(i, self.element(x, i)))

    def declare(self, code: str, scope: Scope, has_adjoint: bool) -> Scalar:
        """Unlike 0.0 + x, the compiler may turn -0.0 + x into x."""
        name = f"v{next(self.numbers)}"
        adjoint = f", d{name} = -0.0" if has_adjoint else ""
        scope.forward.append(f"double {name} = {code}{adjoint};")
        return Scalar(name, scope, has_adjoint)

    def load(self, code: str, position: Position, adjoint: str | None = None) -> Scalar:
        if code not in self.scalars:
            scope = innermost(self.root, (position,))
            x = self.scalars[code] = self.declare(code, scope, adjoint is not None)
            if adjoint:
                scope.backward.append([f"{adjoint} += d{x.code};"])
        return self.scalars[code]

    def element(self, x: Expression, index: Index) -> Scalar:
        key = (id(x), index)
        if key not in self.elements:
            self.elements[key] = (self.find(x, index), x)
        return self.elements[key][0]

    def find(self, x: Expression, index: Index) -> Scalar:
        if isinstance(x, Constant):
            if not x.shape:
                return Scalar(self.pools.real(float(x)), self.root)
            at = flatten(index, x.shape)
            return self.load(self.place("data", self.pools.start_of(x.value), at), at)
        if isinstance(x, Unknown):
            at, start = flatten(index[::-1], x.shape[::-1]), self.offsets[x]
            adjoint = self.place("gradient", start, at) if self.wants_gradient else None
            return self.load(self.place("q", start, at), at, adjoint)
        if isinstance(x, Rearranged):
            return self.follow(x, index)
        is_repeated = innermost(self.root, index).visits > x.size
        if is_repeated or isinstance(x, (Routine, Drawn)):
            return self.load_stored(self.stored(x), flatten(index, x.shape))
        return self.compute(x, index)

    def compute(self, x: Expression, index: Index) -> Scalar:
        if isinstance(x, Reduced):
            return self.reduce(x, index)
        operands = [self.element(a, broadcast(index, a.shape)) for a in x.operands]
        if isinstance(x, Elementwise):
            return self.operate(x.name, operands)
        return self.draw(x, operands, index) if isinstance(x, Drawn) else operands[0]

    def operate(self, name: str, operands: list[Scalar]) -> Scalar:
        operation, codes = OPERATIONS[name], [x.code for x in operands]
        code = operation.code.format(*codes)
        if code not in self.scalars:
            scope = max((x.scope for x in operands), key=lambda scope: scope.depth)
            slopes = [(x, s) for x, s in zip(operands, operation.slopes) if s and x.has_adjoint]
            v = self.scalars[code] = self.declare(code, scope, bool(slopes))
            step = [
                seed(x, self.product.format(v.code, s.format(*codes, v=v.code))) for x, s in slopes
            ]
            scope.backward.append(step)
        return self.scalars[code]

    def draw(self, x: Drawn, operands: list[Scalar], index: Index) -> Scalar:
        *arguments, lower, upper = (a.code for a in operands)
        v = self.declare("0", innermost(self.root, index), False)
        again = f"{v.code} < {lower} || {v.code} > {upper}"
        v.scope.forward.append(f"do {v.code} = {x.code.format(*arguments)}; while ({again});")
        return v

    def reduce(self, x: Reduced, index: Index) -> Scalar:
        [operand], scope = x.operands, innermost(self.root, index)
        total = f"v{next(self.numbers)}"

        def visit(inner: Index) -> Use:
            outer, summed = iter(index), iter(inner)
            whole = tuple(next(summed if a in x.axes else outer) for a in range(operand.ndim))
            term = self.element(operand, whole)
            if x.is_peak:
                return Use(f"{total} = larger({total}, {term.code});")
            return Use(f"{total} += {term.code};", seed(term, f"d{total}"))

        copies = math.prod(n for n, i in zip(x.shape, index) if isinstance(i, int))
        loops = self.loops(tuple(operand.shape[a] for a in x.axes), scope, copies, visit)
        adjoint = f", d{total} = -0.0" if loops.has_adjoint else ""
        scope.forward.append(f"double {total} = {'-INFINITY' if x.is_peak else '-0.0'}{adjoint};")
        scope.forward += loops.forward()
        if loops.has_adjoint:
            scope.backward.append(loops.backward())
        return Scalar(total, scope, loops.has_adjoint)

    def look_up(self, table: NDArray[np.intp], index: Index) -> Position:
        position = by_strides(table, index)
        if position is not None:
            return position
        table, index = without_repeats(table, index)
        code = self.place("indices", self.pools.indices.add(table), flatten(index, table.shape))
        if code not in self.lookups:
            counter = Counter(f"i{next(self.numbers)}", innermost(self.root, index))
            counter.scope.forward.append(f"const int64_t {counter.name} = {code};")
            self.lookups[code] = Moving.of(counter)
        return self.lookups[code]

    def follow(self, x: Rearranged, index: Index) -> Scalar:
        """To the operand, if the loops stay within one. Else all are stored end to end."""
        positions = np.asarray(
            x.positions[tuple(i if isinstance(i, int) else np.s_[:] for i in index)]
        )
        moving = tuple(i for i in index if isinstance(i, Moving))
        start, least, most = 0, positions.min(), positions.max()
        for operand in x.operands:
            if start <= least and most < start + operand.size:
                tables = np.unravel_index(positions - start, operand.shape) if operand.shape else ()
                return self.element(
                    operand, tuple(self.look_up(np.asarray(t), moving) for t in tables)
                )
            start += operand.size
        return self.load_stored(self.stored(x), self.look_up(positions, moving))

    def reserve(self, size: int) -> int:
        self.workspace += size
        self.pools.workspace = max(self.pools.workspace, self.workspace)
        return self.workspace - size

    def load_stored(self, stored: Stored, at: Position) -> Scalar:
        adjoint = None if stored.adjoints is None else self.place("work", stored.adjoints, at)
        return self.load(self.place("work", stored.values, at), at, adjoint)

    def stored(self, x: Expression) -> Stored:
        if id(x) not in self.stores:
            pieces = x.operands if isinstance(x, Rearranged) else (x,)
            size = sum(piece.size for piece in pieces)
            has_adjoint = self.wants_gradient and bool(x.unknowns)
            stored = Stored(self.reserve(size), self.reserve(size) if has_adjoint else None)
            if stored.adjoints is not None:
                first = self.place("work", stored.adjoints, 0)
                count = self.pools.integer(size)
                self.root.forward.append(f"memset(&{first}, 0, {count} * sizeof *work);")
            for piece, end in zip(pieces, itertools.accumulate(p.size for p in pieces)):
                self.fill(
                    stored, end - piece.size, piece, self.compute if piece is x else self.element
                )
            if isinstance(x, Routine):
                self.run(x, stored)
            self.stores[id(x)] = (stored, x)
        return self.stores[id(x)][0]

    def fill(
        self, stored: Stored, start: int, x: Expression, get: Callable[[Expression, Index], Scalar]
    ) -> None:
        def visit(index: Index) -> Use:
            value, at = get(x, index), combine(start, [(flatten(index, x.shape), 1)])
            adjoint = "" if stored.adjoints is None else self.place("work", stored.adjoints, at)
            return Use(
                f"{self.place('work', stored.values, at)} = {value.code};", seed(value, adjoint)
            )

        loops = self.loops(x.shape, self.root, 1, visit)
        self.root.forward += loops.forward()
        if loops.has_adjoint:
            self.root.backward.append(loops.backward())

    def run(self, x: Routine, stored: Stored) -> None:
        sizes = ", ".join(self.pools.integer(n) for n in (x.size, x.shape[-1]))
        arguments = f"&{self.place('work', stored.values, 0)}, {sizes}"
        self.root.forward.append(f"{x.name}({arguments});")
        if stored.adjoints is not None:
            adjoints = f"&{self.place('work', stored.adjoints, 0)}"
            self.root.backward.append([f"{x.name}_back({adjoints}, {arguments});"])


def broadcast(index: Index, shape: Shape) -> Index:
    """The place in an operand of this shape that serves the result's `index`."""
    return tuple(0 if n == 1 else i for i, n in zip(index[len(index) - len(shape) :], shape))
