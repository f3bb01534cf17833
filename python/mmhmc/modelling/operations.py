"""The operations on single numbers: each in C, with its derivatives, and on NumPy's arrays."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Operation(NamedTuple):
    """In the C, {0}, {1} and {2} are the operands and {v} is the result."""

    fold: Callable[..., Any]
    code: str
    slopes: tuple[str | None, ...] = ()


def _special(name: str) -> Callable[..., Any]:
    """SciPy is slow to import, and the report runs without it."""

    def fold(*arguments: Any) -> Any:
        import scipy.special

        return getattr(scipy.special, name)(*arguments)

    return fold


def _log1m_exp(x: Any) -> Any:
    return np.where(x > -np.log(2), np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def _log_sphere_mean(order: Any, x: Any) -> Any:
    scaled = _special("ive")(order, x)
    by_bessel = np.log(scaled) + x + _special("gammaln")(order + 1) - order * np.log(x / 2)
    by_series = np.log(_special("hyp0f1")(order + 1, x * x / 4))
    return np.where((x > 1) & (scaled > 1e-290), by_bessel, by_series)


# Where NumPy or SciPy has the function, the key is its name there.
OPERATIONS = {
    "add": Operation(np.add, "{0} + {1}", ("1", "1")),
    "subtract": Operation(np.subtract, "{0} - {1}", ("1", "-1")),
    "multiply": Operation(np.multiply, "{0} * {1}", ("{1}", "{0}")),
    "divide": Operation(np.divide, "{0} / {1}", ("1 / {1}", "-{v} * (1 / {1})")),
    "negative": Operation(np.negative, "-{0}", ("-1",)),
    "positive": Operation(np.positive, "{0}", ("1",)),
    "power": Operation(
        np.power, "pow({0}, {1})", ("times({1}, pow({0}, {1} - 1))", "times({v}, log({0}))")
    ),
    "square": Operation(np.square, "{0} * {0}", ("2 * {0}",)),
    "sqrt": Operation(np.sqrt, "sqrt({0})", ("0.5 / {v}",)),
    "absolute": Operation(np.absolute, "fabs({0})", ("({0} > 0) - ({0} < 0)",)),
    "sign": Operation(np.sign, "({0} > 0) - ({0} < 0)"),
    "floor": Operation(np.floor, "floor({0})"),
    "exp": Operation(np.exp, "exp({0})", ("{v}",)),
    "expm1": Operation(np.expm1, "expm1({0})", ("exp({0})",)),
    "log": Operation(np.log, "log({0})", ("1 / {0}",)),
    "log1p": Operation(np.log1p, "log1p({0})", ("1 / (1 + {0})",)),
    "sin": Operation(np.sin, "sin({0})", ("cos({0})",)),
    "cos": Operation(np.cos, "cos({0})", ("-sin({0})",)),
    "tan": Operation(np.tan, "tan({0})", ("1 + {v} * {v}",)),
    "arcsin": Operation(np.arcsin, "asin({0})", ("1 / sqrt(1 - {0} * {0})",)),
    "arccos": Operation(np.arccos, "acos({0})", ("-1 / sqrt(1 - {0} * {0})",)),
    "arctan": Operation(np.arctan, "atan({0})", ("1 / (1 + {0} * {0})",)),
    "arctan2": Operation(
        np.arctan2,
        "atan2({0}, {1})",
        ("{1} / ({0} * {0} + {1} * {1})", "-{0} / ({0} * {0} + {1} * {1})"),
    ),
    "hypot": Operation(np.hypot, "hypot({0}, {1})", ("{0} / {v}", "{1} / {v}")),
    "sinh": Operation(np.sinh, "sinh({0})", ("cosh({0})",)),
    "cosh": Operation(np.cosh, "cosh({0})", ("sinh({0})",)),
    "tanh": Operation(np.tanh, "tanh({0})", ("1 - {v} * {v}",)),
    "arcsinh": Operation(np.arcsinh, "asinh({0})", ("1 / hypot({0}, 1)",)),
    "arctanh": Operation(np.arctanh, "atanh({0})", ("1 / (1 - {0} * {0})",)),
    # Unlike fmax and fmin, these pass on a NaN, so that it is counted and reported.
    "maximum": Operation(np.maximum, "larger({0}, {1})", ("{0} >= {1}", "{0} < {1}")),
    "minimum": Operation(np.minimum, "-larger(-{0}, -{1})", ("{0} <= {1}", "{0} > {1}")),
    "logaddexp": Operation(
        np.logaddexp, "log_add_exp({0}, {1})", ("expit({0} - {1})", "expit({1} - {0})")
    ),
    "less": Operation(np.less, "{0} < {1}"),
    "less_equal": Operation(np.less_equal, "{0} <= {1}"),
    "greater": Operation(np.greater, "{0} > {1}"),
    "greater_equal": Operation(np.greater_equal, "{0} >= {1}"),
    "equal": Operation(np.equal, "{0} == {1}"),
    "not_equal": Operation(np.not_equal, "{0} != {1}"),
    "logical_and": Operation(np.logical_and, "{0} && {1}"),
    "logical_or": Operation(np.logical_or, "{0} || {1}"),
    "logical_not": Operation(np.logical_not, "!{0}"),
    "isfinite": Operation(np.isfinite, "isfinite({0}) != 0"),
    "where": Operation(np.where, "{0} ? {1} : {2}", (None, "{0} != 0", "{0} == 0")),
    "expit": Operation(_special("expit"), "expit({0})", ("{v} * expit(-{0})",)),
    "logit": Operation(_special("logit"), "log({0}) - log1p(-{0})", ("1 / ({0} * (1 - {0}))",)),
    "erf": Operation(_special("erf"), "erf({0})", ("M_2_SQRTPI * exp(-{0} * {0})",)),
    "erfc": Operation(_special("erfc"), "erfc({0})", ("-M_2_SQRTPI * exp(-{0} * {0})",)),
    "ndtr": Operation(_special("ndtr"), "ndtr({0})", ("normal_density({0})",)),
    "log_ndtr": Operation(_special("log_ndtr"), "log_ndtr({0})", ("log_ndtr_slope({0})",)),
    "gammaln": Operation(_special("gammaln"), "log_gamma({0})", ("digamma({0})",)),
    "log1p_exp": Operation(lambda x: np.logaddexp(0, x), "log1p_exp({0})", ("expit({0})",)),
    "log1m_exp": Operation(_log1m_exp, "log1m_exp({0})", ("-1 / expm1(-{0})",)),
    # log Γ(a + n) - log Γ(a) for a constant n, which keeps its digits when a is huge.
    "log_rising": Operation(
        lambda a, n: np.where(n == 0, 0, _special("gammaln")(n) - _special("betaln")(a, n)),
        "log_rising({0}, {1})",
        ("log_rising_slope({0}, {1})", None),
    ),
    # The first operand is always a constant.
    "log_sphere_mean": Operation(
        _log_sphere_mean,
        "log_sphere_mean({0}, {1})",
        (None, "{1} / (2 * {0} + 2) * exp(log_sphere_mean({0} + 1, {1}) - {v})"),
    ),
    # A product in which 0 times anything is 0, as in 0 log 0.
    "times": Operation(lambda a, b: np.where(a == 0, 0, a * b), "times({0}, {1})", ("{1}", "{0}")),
    # A log density, or minus infinity where the condition fails.
    "within": Operation(
        lambda inside, x: np.where(inside, x, -np.inf), "{0} ? {1} : -INFINITY", (None, "1")
    ),
}
