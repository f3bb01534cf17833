"""NumPy's and SciPy's functions on expressions, and a few that they lack."""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import ModelError
from .expression import (
    FUNCTIONS,
    Constant,
    Expression,
    Reduced,
    Routine,
    Shape,
    apply,
    array,
    fold,
    is_number,
    is_operation,
    rearrange,
)


def expit(x: Any) -> Expression:
    """The logistic function, 1 / (1 + exp(-x))."""
    return apply("expit", x)


def ndtr(x: Any) -> Expression:
    """Φ(x), the standard normal distribution function."""
    return apply("ndtr", x)


def log_ndtr(x: Any) -> Expression:
    """log Φ(x), accurate in both tails."""
    return apply("log_ndtr", x)


def log_gamma(x: Any) -> Expression:
    """log |Γ(x)|."""
    return apply("gammaln", x)


def log_beta(a: Any, b: Any) -> Expression:
    """log B(a, b)."""
    return log_gamma(a) + log_gamma(b) - log_gamma(array(a) + b)


def log1p_exp(x: Any) -> Expression:
    """log(1 + exp(x)), without overflow."""
    return apply("log1p_exp", x)


def log1m_exp(x: Any) -> Expression:
    """log(1 - exp(x)), for x below 0."""
    return apply("log1m_exp", x)


def log_sum_exp(x: Any, axis: Any = None, keepdims: bool = False) -> Expression:
    """log Σ exp(x), without overflow."""
    x = array(x)
    peak = apply("maximum", _reduce(x, axis, True, is_peak=True), -np.finfo(float).max)
    total = log(_sum(apply("exp", x - peak), axis, keepdims))
    return total + peak.reshape(total.shape)


def softmax(x: Any, axis: int = -1) -> Expression:
    """exp(x), scaled to sum to 1."""
    return apply("exp", array(x) - log_sum_exp(x, axis, keepdims=True))


def log(x: Any) -> Expression:
    """It sees through a link, so that a probability that rounds to 0 or 1 loses nothing."""
    value = array(x)
    if is_operation(value, "exp"):
        return value.operands[0]
    if is_operation(value, "expit"):
        return -log1p_exp(-value.operands[0])
    return log_ndtr(value.operands[0]) if is_operation(value, "ndtr") else apply("log", value)


def log1m(x: Any) -> Expression:
    """log(1 - x), which sees through a link likewise."""
    x = array(x)
    if is_operation(x, "exp"):
        return log1m_exp(x.operands[0])
    if is_operation(x, "expit"):
        return -log1p_exp(x.operands[0])
    return log_ndtr(-x.operands[0]) if is_operation(x, "ndtr") else apply("log1p", -x)


def logit(x: Any) -> Expression:
    """log(x / (1 - x))."""
    x = array(x)
    return x.operands[0] if is_operation(x, "expit") else apply("logit", x)


def _with_identity(name: str, identity: float, *, commutes: bool) -> Callable[..., Expression]:
    def function(left: Any, right: Any) -> Expression:
        a, b = array(left), array(right)
        if is_number(b, identity):
            return a
        return b if commutes and is_number(a, identity) else apply(name, a, b)

    return function


def _divide(left: Any, right: Any) -> Expression:
    """A divisor that serves many elements is inverted once."""
    a, b = array(left), array(right)
    if is_number(b, 1):
        return a
    is_shared = b.size < a.size and not (isinstance(a, Constant) and isinstance(b, Constant))
    return a * apply("divide", 1, b) if is_shared else apply("divide", a, b)


def _power(base: Any, exponent: Any) -> Expression:
    x, n = array(base), array(exponent)
    if is_number(n, 0.5):
        return apply("sqrt", x)
    for whole in range(1, 17):
        if is_number(n, -whole):
            return 1 / _power(x, whole)
        if is_number(n, whole):
            even = apply("square", _power(x, whole // 2)) if whole > 1 else 1
            return even * x if whole % 2 else array(even)
    return apply("power", x, n)


def _axes(x: Expression, axis: Any) -> Shape:
    axes = range(x.ndim) if axis is None else np.atleast_1d(axis).tolist()
    if any(not -x.ndim <= a < x.ndim for a in axes):
        raise ModelError(f"an array of shape {x.shape} has no axis {axis}")
    return tuple(sorted({a % x.ndim for a in axes}))


def _reduce(x: Expression, axis: Any, keepdims: bool, *, is_peak: bool) -> Expression:
    axes = _axes(x, axis)
    result: Expression | None = fold(lambda a: a.max(axes) if is_peak else a.sum(axes), [x])
    if result is None:
        result = Reduced(x, axes, is_peak=is_peak)
    kept = [1 if a in axes else n for a, n in enumerate(x.shape)]
    return result.reshape(kept) if keepdims else result


def _sum(x: Any, axis: Any = None, keepdims: bool = False) -> Expression:
    return _reduce(array(x), axis, keepdims, is_peak=False)


def _mean(x: Expression, axis: Any = None, keepdims: bool = False) -> Expression:
    return _sum(x, axis, keepdims) / math.prod(x.shape[a] for a in _axes(x, axis))


def _var(x: Expression, axis: Any = None, *, ddof: int = 0, keepdims: bool = False) -> Expression:
    count = math.prod(x.shape[a] for a in _axes(x, axis))
    return _sum((x - _mean(x, axis, keepdims=True)) ** 2, axis, keepdims) / (count - ddof)


def _max(x: Expression, axis: Any = None, keepdims: bool = False) -> Expression:
    is_top = x == _reduce(x, axis, True, is_peak=True)
    return _sum(apply("times", is_top, x), axis, keepdims) / _sum(is_top, axis, keepdims)


def _prod(x: Expression, axis: int | None = None) -> Expression:
    factors = x.ravel() if axis is None else rearrange(lambda a: np.moveaxis(a, axis, 0), x)
    return functools.reduce(operator.mul, factors, array(1))


def _cumsum(x: Expression, axis: int | None = None) -> Expression:
    if axis is None:
        x, axis = x.ravel(), 0
    folded = fold(lambda a: a.cumsum(axis), [x])
    if folded is not None:
        return folded
    scanned = Routine("running_sums", rearrange(lambda a: np.swapaxes(a, axis, -1), x))
    return rearrange(lambda a: np.swapaxes(a, axis, -1), scanned)


def _diff(x: Expression, n: int = 1, axis: int = -1) -> Expression:
    leading = (slice(None),) * _axes(x, axis)[0]
    for _ in range(n):
        x = x[(*leading, slice(1, None))] - x[(*leading, slice(-1))]
    return x


def _matmul(left: Any, right: Any) -> Expression:
    a, b = array(left), array(right)
    if not a.ndim or not b.ndim or a.shape[-1] != b.shape[-min(2, b.ndim)]:
        raise ModelError(f"the shapes {a.shape} and {b.shape} do not match for a matrix product")
    folded = fold(np.matmul, [a, b])
    if folded is not None:
        return folded
    if b.ndim == 1:
        return _sum(a * b, -1)
    return _sum(a[..., None] * (b if a.ndim == 1 else b[..., None, :, :]), -2)


def _dot(left: Any, right: Any) -> Expression:
    a, b = array(left), array(right)
    if b.ndim > 2:
        raise ModelError("np.dot takes vectors and matrices here; use @ for stacks of them")
    return a @ b if a.ndim and b.ndim else a * b


def _cross(left: Any, right: Any) -> Expression:
    a, b = array(left), array(right)
    if a.shape[-1:] != (3,) or b.shape[-1:] != (3,):
        raise ModelError(f"a cross product needs last axes of 3, not {a.shape} and {b.shape}")

    def turn(x: Expression, by: int) -> Expression:
        return rearrange(lambda v: np.roll(v, -by, -1), x)

    return turn(a, 1) * turn(b, 2) - turn(a, 2) * turn(b, 1)


def _norm(x: Expression, ord: None = None, axis: Any = None, keepdims: bool = False) -> Expression:
    if ord is not None:
        raise ModelError("np.linalg.norm takes no `ord` in a model")
    return _sum(x**2, axis, keepdims) ** 0.5


def _clip(x: Any, lower: Any, upper: Any) -> Expression:
    x = x if lower is None else apply("maximum", x, lower)
    return array(x) if upper is None else apply("minimum", x, upper)


def cholesky(matrix: Any) -> Expression:
    """The lower factor."""
    a = array(matrix)
    if a.ndim != 2 or a.shape[0] != a.shape[1]:
        raise ModelError(f"expected a square matrix, not the shape {a.shape}")
    try:
        folded = fold(np.linalg.cholesky, [a])
    except np.linalg.LinAlgError:
        raise ModelError("the matrix is not positive definite") from None
    return Routine("cholesky", a) if folded is None else folded


def lower_inverse(lower: Expression) -> Expression:
    folded = fold(np.linalg.inv, [lower])
    return Routine("lower_inverse", lower) if folded is None else folded


def _moving(function: Callable[..., Any]) -> Callable[..., Expression]:
    return lambda x, *rest, **options: rearrange(lambda a: function(a, *rest, **options), x)


def _joining(function: Callable[..., Any]) -> Callable[..., Expression]:
    return lambda xs, *rest, **options: rearrange(lambda *a: function(a, *rest, **options), *xs)


def _padding(function: Callable[..., Any]) -> Callable[..., Expression]:
    """For a function that fills in zeros. The operand 0 comes first, so its position is 0."""
    return lambda x, *rest, **options: rearrange(lambda _, a: function(a, *rest, **options), 0, x)


_MOVING = """transpose reshape ravel roll flip swapaxes moveaxis squeeze expand_dims broadcast_to
    repeat tile take take_along_axis delete diagonal atleast_1d atleast_2d"""
_JOINING = "concatenate stack hstack vstack column_stack"

FUNCTIONS.update({name: _moving(getattr(np, name)) for name in _MOVING.split()})
FUNCTIONS.update({name: _joining(getattr(np, name)) for name in _JOINING.split()})
FUNCTIONS.update({name: _padding(getattr(np, name)) for name in ("diag", "tril", "triu")})
FUNCTIONS.update(
    add=_with_identity("add", 0, commutes=True),
    subtract=_with_identity("subtract", 0, commutes=False),
    multiply=_with_identity("multiply", 1, commutes=True),
    divide=_divide,
    true_divide=_divide,
    reciprocal=lambda x: 1 / x,
    power=_power,
    fabs=abs,
    log=log,
    log2=lambda x: log(x) / math.log(2),
    log10=lambda x: log(x) / math.log(10),
    logit=logit,
    log_expit=lambda x: log(expit(x)),
    betaln=log_beta,
    xlogy=lambda a, x: apply("times", a, log(x)),
    bitwise_and=functools.partial(apply, "logical_and"),
    bitwise_or=functools.partial(apply, "logical_or"),
    clip=_clip,
    polyval=lambda p, x: functools.reduce(lambda total, c: total * x + c, array(p)),
    sum=_sum,
    mean=_mean,
    var=_var,
    std=lambda *arguments, **options: _var(*arguments, **options) ** 0.5,
    prod=_prod,
    max=_max,
    amax=_max,
    min=lambda x, *rest, **options: -_max(-x, *rest, **options),
    amin=lambda x, *rest, **options: -_max(-x, *rest, **options),
    cumsum=_cumsum,
    diff=_diff,
    matmul=_matmul,
    dot=_dot,
    outer=lambda a, b: array(a).ravel()[:, None] * array(b).ravel()[None, :],
    cross=_cross,
    norm=_norm,
    trace=lambda x: x.diagonal().sum(-1),
    cholesky=cholesky,
    append=lambda a, b, axis=None: rearrange(lambda x, y: np.append(x, y, axis), a, b),
    shape=lambda x: x.shape,
    ndim=lambda x: x.ndim,
    size=lambda x: x.size,
    zeros_like=lambda x: Constant(np.zeros(x.shape)),
    ones_like=lambda x: Constant(np.ones(x.shape)),
)
