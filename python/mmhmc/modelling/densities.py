"""Normalised log densities, of each element or, for those of vectors, of each row.

The continuous ones remember their law, so that a prior made of them can be drawn exactly.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import ModelError
from .expression import (
    Constant,
    Drawn,
    Elementwise,
    Expression,
    Reduced,
    Shape,
    apply,
    array,
    broadcast_shape,
    is_operation,
    rearrange,
    refuse_crossing,
)
from .functions import (
    cholesky,
    expit,
    log,
    log1m,
    log1p_exp,
    log_beta,
    log_gamma,
    lower_inverse,
    ndtr,
    softmax,
)

LOG_2PI = math.log(2 * math.pi)
REALS, POSITIVES, UNIT = (-math.inf, math.inf), (0, math.inf), (0, 1)
# How far from 1 data on a simplex or a sphere may be, since files hold rounded numbers.
ROUNDING = 1e-3


@dataclass(frozen=True, eq=False)
class ScalarLaw:
    arguments: tuple[Expression, ...]
    support: tuple[Any, Any]
    code: str
    """C that draws one number from the arguments, on the scale of the link."""
    in_scipy: Callable[..., Any]
    """Its distribution, from the module scipy.stats and the arguments."""
    link: str = "positive"
    """The operation that turns a draw into a value. Values near 0 or 1 would not survive alone."""


@dataclass(frozen=True, eq=False)
class VectorLaw:
    arguments: tuple[Expression, ...]
    domain: str
    draw: Callable[[], Expression]


class LogDensity(Elementwise):
    """Marks a value as a log density, which a sum must not count more than once."""

    def __init__(self, value: Expression) -> None:
        super().__init__("positive", value.shape, [value])


class Density(LogDensity):
    def __init__(self, value: Expression, x: Expression, law: ScalarLaw | VectorLaw) -> None:
        super().__init__(value)
        self.x, self.law = x, law


def refuse_repeats(total: Expression) -> None:
    """In normal(vector) + normal(scalar), broadcasting would count the second for each element."""
    waiting: list[tuple[Expression, Shape | None]] = [(total, None)]
    while waiting:
        x, spread_to = waiting.pop()
        if isinstance(x, LogDensity) and spread_to is not None:
            raise ModelError(
                f"a log density of shape {x.shape} is added to an array of shape {spread_to}, and "
                "would count many times. Pass the terms one by one, with commas in place of +"
            )
        if isinstance(x, Reduced) or is_operation(x, "add"):
            waiting += [(a, x.shape if a.size < x.size else spread_to) for a in x.operands]


def _need(condition: Expression, message: str) -> None:
    """A parameter that fails it gives NaN instead, which the run counts and reports."""
    if isinstance(condition, Constant) and not condition.value.all():
        place = np.argwhere(condition.value == 0)[0].tolist()
        raise ModelError(message + (f", but is not so at {place}" if place else ""))


def _arrays(*arguments: Any, **positive: Any) -> list[Expression]:
    arrays = [array(x) for x in (*arguments, *positive.values())]
    for name, x in zip(positive, arrays[len(arguments) :]):
        _need((x > 0) & (x < math.inf), f"`{name}` must be positive and finite")
    refuse_crossing(arrays)
    broadcast_shape(arrays)
    return arrays


def _within(inside: Expression, value: Expression, message: str) -> Expression:
    _need(inside, message)
    return value if isinstance(inside, Constant) else apply("within", inside, value)


def _scalar(value: Expression, x: Expression, law: ScalarLaw) -> Expression:
    if law.support is not REALS:
        lower, upper = law.support
        bounds = {POSITIVES: "0 or more", UNIT: "from 0 to 1"}.get(law.support, "within its bounds")
        value = _within((x >= lower) & (x <= upper), value, f"the value must be {bounds}")
    return value if isinstance(value, Constant) else Density(value, x, law)


def _vector(value: Expression, x: Expression, law: VectorLaw) -> Expression:
    return value if isinstance(value, Constant) else Density(value, x, law)


def _discrete(value: Expression) -> Expression:
    return value if isinstance(value, Constant) else LogDensity(value)


def _times_log(a: Expression, x: Expression) -> Expression:
    return apply("times", a, log(x))


def _normal(z: Expression, scale: Any) -> Expression:
    return -0.5 * z**2 - (log(scale) + LOG_2PI / 2)


def _student(z: Expression, df: Expression, scale: Expression) -> Expression:
    constant = log(math.pi * df) / 2 + log(scale) - apply("log_rising", df / 2, 0.5)
    return -(df + 1) / 2 * apply("log1p", z**2 / df) - constant


def normal(x: Any, mean: Any = 0, sd: Any = 1) -> Expression:
    x, mean, sd = _arrays(x, mean, sd=sd)
    law = ScalarLaw((mean, sd), REALS, "{0} + {1} * draw_normal(random)", lambda s, *a: s.norm(*a))
    return _scalar(_normal((x - mean) / sd, sd), x, law)


def half_normal(x: Any, scale: Any = 1) -> Expression:
    x, scale = _arrays(x, scale=scale)
    code = "{0} * fabs(draw_normal(random))"
    law = ScalarLaw((scale,), POSITIVES, code, lambda s, scale: s.halfnorm(0, scale))
    return _scalar(_normal(x / scale, scale / 2), x, law)


def log_normal(x: Any, mean: Any = 0, sd: Any = 1) -> Expression:
    """`mean` and `sd` are those of log x."""
    x, mean, sd = _arrays(x, mean, sd=sd)
    _need(x > 0, "the value must be positive")
    code = "{0} + {1} * draw_normal(random)"
    law = ScalarLaw((mean, sd), POSITIVES, code, lambda s, m, v: s.lognorm(v, 0, np.exp(m)), "exp")
    return _scalar(_normal((log(x) - mean) / sd, sd) - log(x), x, law)


def student_t(x: Any, df: Any, location: Any = 0, scale: Any = 1) -> Expression:
    x, location, df, scale = _arrays(x, location, df=df, scale=scale)
    code = "{1} + {2} * draw_student(random, {0})"
    law = ScalarLaw((df, location, scale), REALS, code, lambda s, *a: s.t(*a))
    return _scalar(_student((x - location) / scale, df, scale), x, law)


def half_student_t(x: Any, df: Any, scale: Any = 1) -> Expression:
    x, df, scale = _arrays(x, df=df, scale=scale)
    code = "{1} * fabs(draw_student(random, {0}))"
    law = ScalarLaw((df, scale), POSITIVES, code, lambda s, df, scale: _Half(s.t(df, 0, scale)))
    return _scalar(_student(x / scale, df, scale / 2), x, law)


class _Half:
    """The absolute value of a distribution of SciPy's that is symmetric about 0."""

    def __init__(self, whole: Any) -> None:
        self.sf = lambda x: 2 * whole.sf(x)
        self.cdf = lambda x: 1 - 2 * whole.sf(x)


def cauchy(x: Any, location: Any = 0, scale: Any = 1) -> Expression:
    return student_t(x, 1, location, scale)


def half_cauchy(x: Any, scale: Any = 1) -> Expression:
    return half_student_t(x, 1, scale)


def laplace(x: Any, location: Any = 0, scale: Any = 1) -> Expression:
    x, location, scale = _arrays(x, location, scale=scale)
    code = "{0} + {1} * draw_laplace(random)"
    law = ScalarLaw((location, scale), REALS, code, lambda s, *a: s.laplace(*a))
    return _scalar(-abs(x - location) / scale - log(2 * scale), x, law)


def logistic(x: Any, location: Any = 0, scale: Any = 1) -> Expression:
    x, location, scale = _arrays(x, location, scale=scale)
    code = "{0} + {1} * log(1 / draw_uniform(random) - 1)"
    law = ScalarLaw((location, scale), REALS, code, lambda s, *a: s.logistic(*a))
    z = (x - location) / scale
    return _scalar(z - 2 * log1p_exp(z) - log(scale), x, law)


def exponential(x: Any, rate: Any = 1) -> Expression:
    return gamma(x, 1, rate)


def gamma(x: Any, shape: Any, rate: Any = 1) -> Expression:
    x, shape, rate = _arrays(x, shape=shape, rate=rate)
    code = "draw_log_gamma(random, {0}) - log({1})"
    law = ScalarLaw((shape, rate), POSITIVES, code, lambda s, a, b: s.gamma(a, 0, 1 / b), "exp")
    constant = shape * log(rate) - log_gamma(shape)
    return _scalar(_times_log(shape - 1, x) - rate * x + constant, x, law)


def inverse_gamma(x: Any, shape: Any, scale: Any = 1) -> Expression:
    x, shape, scale = _arrays(x, shape=shape, scale=scale)
    _need(x > 0, "the value must be positive")
    code = "log({1}) - draw_log_gamma(random, {0})"
    law = ScalarLaw((shape, scale), POSITIVES, code, lambda s, a, b: s.invgamma(a, 0, b), "exp")
    constant = shape * log(scale) - log_gamma(shape)
    return _scalar(constant - (shape + 1) * log(x) - scale / x, x, law)


def weibull(x: Any, shape: Any, scale: Any = 1) -> Expression:
    x, shape, scale = _arrays(x, shape=shape, scale=scale)
    code = "log({1}) + log(-log(draw_uniform(random))) / {0}"
    law = ScalarLaw((shape, scale), POSITIVES, code, lambda s, a, b: s.weibull_min(a, 0, b), "exp")
    constant = log(shape) - shape * log(scale)
    return _scalar(_times_log(shape - 1, x) - (x / scale) ** shape + constant, x, law)


def beta(x: Any, a: Any, b: Any) -> Expression:
    x, a, b = _arrays(x, a=a, b=b)
    code = "draw_log_odds(random, {0}, {1})"
    law = ScalarLaw((a, b), UNIT, code, lambda s, *shapes: s.beta(*shapes), "expit")
    return _scalar(_times_log(a - 1, x) + apply("times", b - 1, log1m(x)) - log_beta(a, b), x, law)


def uniform(x: Any, lower: Any = 0, upper: Any = 1) -> Expression:
    x, lower, upper = _arrays(x, lower, upper)
    _need((lower < upper) & (upper - lower < math.inf), "the bounds must be finite and rising")
    code = "{0} + ({1} - {0}) * draw_uniform(random)"
    law = ScalarLaw((lower, upper), (lower, upper), code, lambda s, a, b: s.uniform(a, b - a))
    return _scalar(-log(upper - lower), x, law)


def _log_sphere_mean(size: int, concentration: Expression) -> Expression:
    """The log of the mean of exp(concentration x[0]) over the unit sphere."""
    return apply("log_sphere_mean", size / 2 - 1, concentration)


def _concentration(value: Any) -> Expression:
    _need(array(value) >= 0, "`concentration` must be 0 or more")
    return array(value)


def von_mises(angle: Any, mean: Any, concentration: Any) -> Expression:
    """Of an angle in radians, over any interval of length 2π."""
    angle, mean, kappa = _arrays(angle, mean, _concentration(concentration))
    return kappa * apply("cos", angle - mean) - (_log_sphere_mean(2, kappa) + LOG_2PI)


def _vectors(x: Any, other: Any) -> tuple[Expression, Expression]:
    """The second is spread along the first's last axis, if it is one number."""
    x, other = array(x), array(other)
    if not x.ndim:
        raise ModelError("this density is of a vector, or of the rows of a matrix, not of a scalar")
    shape = (*other.shape[:-1], x.shape[-1])
    broadcast_shape([x, other])
    return x, other if other.shape == shape else rearrange(
        lambda a: np.broadcast_to(a, shape), other
    )


def draw_normals(shape: Shape) -> Expression:
    return Drawn("draw_normal(random)", shape)


def von_mises_fisher(x: Any, direction: Any, concentration: Any) -> Expression:
    """By the uniform probability measure on the sphere. `direction` has length 1."""
    (x, mu), kappa = _vectors(x, direction), _concentration(concentration)
    for name, vector in (("the value", x), ("`direction`", mu)):
        _need(abs((vector**2).sum(-1) - 1) < ROUNDING, f"{name} must have length 1")
    size = x.shape[-1]

    def draw() -> Expression:
        along = Drawn("draw_cosine(random, {0}, {1})", (), (size, kappa))
        normals = draw_normals(x.shape)
        across = normals - mu * (mu @ normals) / (mu @ mu)
        return along * mu + ((1 - along**2) / (across @ across)) ** 0.5 * across

    value = kappa * (x * mu).sum(-1) - _log_sphere_mean(size, kappa)
    return _vector(value, x, VectorLaw((mu, kappa), "sphere", draw))


def _need_simplex(p: Expression, name: str) -> None:
    _need(p >= 0, f"{name} must be 0 or more")
    _need(abs(p.sum(-1) - 1) < ROUNDING, f"{name} must sum to 1")


def dirichlet(x: Any, alpha: Any) -> Expression:
    """By volume in all the coordinates but the last."""
    x, alpha = _vectors(x, *_arrays(alpha=alpha))
    _need_simplex(x, "the value")
    value = _times_log(alpha - 1, x).sum(-1) + (log_gamma(alpha.sum(-1)) - log_gamma(alpha).sum(-1))
    code = "draw_log_gamma(random, {0})"
    return _vector(
        value, x, VectorLaw((alpha,), "simplex", lambda: softmax(Drawn(code, x.shape, [alpha])))
    )


def multivariate_normal(x: Any, mean: Any, covariance: Any) -> Expression:
    (x, mean), covariance = _vectors(x, mean), array(covariance)
    if covariance.shape != x.shape[-1:] * 2:
        raise ModelError(f"vectors of {x.shape[-1]} cannot have a covariance of {covariance.shape}")
    skew = abs(covariance - covariance.T)
    _need(skew <= 1e-8 * abs(covariance).max(), "`covariance` must be symmetric")
    factor = cholesky(covariance)
    z = (x - mean) @ lower_inverse(factor).T
    value = -0.5 * (z**2).sum(-1) - (log(factor.diagonal()) + LOG_2PI / 2).sum()
    return _vector(
        value, x, VectorLaw((mean, factor), "real", lambda: mean + draw_normals(x.shape) @ factor.T)
    )


def _counts(value: Any, name: str = "the count") -> Expression:
    counts = array(value)
    if not isinstance(counts, Constant):
        raise ModelError(
            f"{name} must be data: a parameter cannot be discrete. Sum over its values"
        )
    is_whole = apply("floor", counts) == counts
    _need(is_whole & (counts >= 0), f"{name} must be a whole number, 0 or more")
    return counts


def bernoulli(y: Any, p: Any) -> Expression:
    """Give `p` as expit(η) or ndtr(η) itself, and the tails are exact."""
    y, p = _arrays(_counts(y, "the outcome"), p)
    _need(y <= 1, "the outcome must be 0 or 1")
    for name, link in (("expit", expit), ("ndtr", ndtr)):
        if is_operation(p, name):
            return _discrete(log(link((2 * y - 1) * p.operands[0])))
    return binomial(y, 1, p)


def binomial(y: Any, trials: Any, p: Any) -> Expression:
    y, n, p = _arrays(_counts(y), _counts(trials, "`trials`"), p)
    _need(y <= n, "the count must be at most `trials`")
    ways = log_gamma(n + 1) - log_gamma(y + 1) - log_gamma(n - y + 1)
    value = _times_log(y, p) + apply("times", n - y, log1m(p)) + ways
    return _discrete(_within((p >= 0) & (p <= 1), value, "`p` must be from 0 to 1"))


def poisson(y: Any, mean: Any) -> Expression:
    y, mean = _arrays(_counts(y), mean)
    value = _times_log(y, mean) - mean - log_gamma(y + 1)
    return _discrete(_within(mean >= 0, value, "`mean` must be 0 or more"))


def negative_binomial(y: Any, mean: Any, dispersion: Any) -> Expression:
    """Its variance is mean + mean² / dispersion."""
    y, mean, r = _arrays(_counts(y), mean=mean, dispersion=dispersion)
    odds = log(mean) - log(r)
    ways = apply("log_rising", r, y) - log_gamma(y + 1)
    return _discrete(ways + y * odds - (y + r) * log1p_exp(odds))


def categorical(y: Any, p: Any) -> Expression:
    """`y` counts from 0. `p` is one vector of probabilities, or has a row for each outcome."""
    y, p = _counts(y, "the outcome"), array(p)
    if not p.ndim or p.shape[:-1] not in ((), y.shape):
        raise ModelError(f"outcomes of shape {y.shape} cannot have probabilities of {p.shape}")
    _need_simplex(p, "`p`")
    _need(y < p.shape[-1], f"the outcome counts from 0, so it must be below {p.shape[-1]}")
    chosen = (*np.indices(p.shape[:-1], sparse=True), np.asarray(y, int))
    return _discrete(rearrange(lambda a: a[chosen], log(p), sources=y.sources))


def multinomial(counts: Any, p: Any) -> Expression:
    y, p = _vectors(_counts(counts), p)
    _need_simplex(p, "`p`")
    ways = log_gamma(y.sum(-1) + 1) - log_gamma(y + 1).sum(-1)
    return _discrete(_times_log(y, p).sum(-1) + ways)
