"""Parameters: how each kind's value follows from the coordinates that are sampled."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..errors import ModelError, users_line
from .expression import Constant, Expression, Shape, Unknown, array, broadcast_shape, call
from .functions import expit, log, logit, softmax

FLAT = ("real", "ordered", "simplex")
COMPACT = ("sphere", "stiefel", "rotation")


@dataclass(eq=False)
class Parameter:
    kind: str
    unknown: Unknown
    value: Expression
    log_jacobian: Expression = field(default_factory=lambda: array(0))
    coordinates_of: Callable[[Expression], Expression] = lambda value: value
    lower: Expression = field(default_factory=lambda: array(-math.inf))
    upper: Expression = field(default_factory=lambda: array(math.inf))
    equations: tuple[Constant, ...] = ()
    """A and b, of an affine parameter."""
    place: str = field(default_factory=users_line)

    @property
    def name(self) -> str:
        return self.unknown.name


def plain(kind: str, name: str, shape: Shape) -> Parameter:
    """One whose coordinates are its value."""
    unknown = Unknown(name, shape)
    return Parameter(kind, unknown, unknown)


def is_bounded(bound: Expression) -> bool:
    if not isinstance(bound, Constant) or np.isfinite(bound.value).all():
        return True
    if np.isfinite(bound.value).any():
        raise ModelError("some of these bounds are infinite; declare those elements on their own")
    return False


def real(name: str, shape: Shape, lower: Expression, upper: Expression) -> Parameter:
    u = Unknown(name, shape)
    if broadcast_shape([u, lower, upper]) != shape:
        raise ModelError(f"bounds of shapes {lower.shape} and {upper.shape} do not fit {shape}")
    is_rising = lower < upper
    if isinstance(is_rising, Constant) and not is_rising.value.all():
        raise ModelError(f"the lower bound of '{name}' must be below its upper bound")
    if is_bounded(lower) and is_bounded(upper):
        width = upper - lower
        value, jacobian = lower + width * expit(u), log(width) + log(expit(u)) + log(expit(-u))
        return Parameter(
            "real", u, value, jacobian, lambda x: logit((x - lower) / width), lower, upper
        )
    if is_bounded(lower):
        return Parameter("real", u, lower + call("exp", u), u, lambda x: log(x - lower), lower)
    if is_bounded(upper):
        return Parameter(
            "real", u, upper - call("exp", u), u, lambda x: log(upper - x), upper=upper
        )
    return Parameter("real", u, u)


def ordered(name: str, size: int, lower: Expression) -> Parameter:
    """The coordinates are the logs of the gaps, after the first value if there is no bound."""
    u = Unknown(name, (size,))
    if lower.shape:
        raise ModelError(f"the lower bound of '{name}' must be a scalar")
    if is_bounded(lower):

        def from_bound(x: Expression) -> Expression:
            return log(call("diff", call("append", lower, x)))

        return Parameter("ordered", u, lower + call("exp", u).cumsum(), u, from_bound, lower)

    def from_first(x: Expression) -> Expression:
        return call("append", x[0], log(call("diff", x)))

    value = call("append", u[0], call("exp", u[1:])).cumsum()
    return Parameter("ordered", u, value, u[1:], from_first)


def simplex(name: str, shape: Shape) -> Parameter:
    """The softmax of a vector that sums to 0. The reflection that takes the last axis to the
    diagonal gives it from n - 1 coordinates, so that no element is treated unlike the others."""
    n = shape[-1]
    u = Unknown(name, (*shape[:-1], n - 1))
    root = math.sqrt(n)
    total = u.sum(-1, keepdims=True)
    value = softmax(call("concatenate", [u - total / (n - root), total / root], -1))

    def coordinates_of(x: Expression) -> Expression:
        z = log(x) - log(x).mean(-1, keepdims=True)
        return z[..., :-1] + z[..., -1:] * (1 / root + 1 / (n - root))

    return Parameter("simplex", u, value, log(value) + math.log(root) / n, coordinates_of)


def affine(name: str, a: Expression, b: Expression) -> Parameter:
    if a.unknowns or b.unknowns:
        raise ModelError("`a` and `b` must be numbers; for other equations use model.constrain")
    matrix, sides = np.atleast_2d(np.asarray(a)), np.asarray(b)
    if matrix.ndim != 2 or sides.shape not in ((), matrix.shape[:1]):
        raise ModelError(f"`a` of shape {a.shape} does not go with `b` of shape {b.shape}")
    count, size = matrix.shape
    if not 0 < count < size or np.linalg.matrix_rank(matrix) < count:
        raise ModelError("the rows of `a` must be independent, and fewer than its columns")
    parameter = plain("affine", name, (size,))
    parameter.equations = (
        Constant(matrix, a.sources),
        Constant(sides + np.zeros(count), b.sources),
    )
    return parameter
