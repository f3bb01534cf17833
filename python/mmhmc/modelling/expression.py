"""Arrays whose values are not known yet. They record what is done to them, by NumPy's rules."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ..errors import ModelError
from .operations import OPERATIONS

Shape = tuple[int, ...]
Sources = tuple[NDArray[Any], ...]

# NumPy's and SciPy's functions that are no single operation, by name. functions.py fills it.
FUNCTIONS: dict[str, Callable[..., Any]] = {}


def _operate(name: str, *arguments: Any, **options: Any) -> Expression:
    """An operator or a ufunc. Between parameters, as in x[:, None] - x, a square is meant."""
    operands = [array(x) for x in arguments]
    if name != "matmul" and len({isinstance(x, Constant) for x in operands}) > 1:
        refuse_crossing(operands)
    return call(name, *operands, **options)


def _operator(name: str, *, is_reflected: bool = False) -> Callable[..., Expression]:
    def method(*operands: Any) -> Expression:
        return _operate(name, *(operands[::-1] if is_reflected else operands))

    return method


def _method(name: str) -> Callable[..., Expression]:
    return lambda *arguments, **options: call(name, *arguments, **options)


def _refusal(advice: str) -> Callable[..., NoReturn]:
    def method(self: Expression, *_: Any, **__: Any) -> NoReturn:
        names = ", ".join(sorted(repr(unknown.name) for unknown in self.unknowns))
        raise ModelError(
            f"this depends on {names}, which has no value until it is sampled. {advice}"
        )

    return method


class Expression:
    """An array that depends on a model's parameters. Use it as you would one of NumPy's."""

    __pandas_priority__ = 5000  # so that a Series leaves `series * expression` to us

    def __init__(self, shape: Shape, operands: Sequence[Expression] = ()) -> None:
        self.shape = shape
        self.operands = tuple(operands)
        self.unknowns: frozenset[Unknown] = frozenset().union(*(x.unknowns for x in operands))
        self.sources: Sources = ()
        """The user's own arrays that went into this node, for the output file."""

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def T(self) -> Expression:
        return call("transpose", self)

    def __repr__(self) -> str:
        names = ", ".join(sorted(unknown.name for unknown in self.unknowns))
        return f"<expression of {names or 'data'}, of shape {self.shape}>"

    def __hash__(self) -> int:
        return id(self)

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("a scalar has no length")
        return self.shape[0]

    def __iter__(self) -> Iterator[Expression]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, key: Any) -> Expression:
        parts = key if isinstance(key, tuple) else (key,)
        parts = tuple(
            np.array(p) if hasattr(p, "__array__") or isinstance(p, list) else p for p in parts
        )
        sources = tuple(part for part in parts if isinstance(part, np.ndarray) and part.ndim)
        return rearrange(lambda a: a[parts], self, sources=sources)

    def __setitem__(self, key: Any, value: Any) -> NoReturn:
        raise ModelError(
            "an expression cannot be changed in place; build it with np.stack or np.where"
        )

    def reshape(self, *shape: Any) -> Expression:
        return rearrange(lambda a: a.reshape(*shape), self)

    def __array_ufunc__(
        self, ufunc: Any, method: str, *operands: Any, **options: Any
    ) -> Expression:
        if "out" in options:
            raise ModelError("a NumPy array cannot hold an expression; write a = a + b, not a += b")
        name = ufunc.__name__ if method == "__call__" else f"{ufunc.__name__}.{method}"
        return _operate(name, *operands, **options)

    def __array_function__(self, function: Any, _: Any, arguments: Any, options: Any) -> Any:
        return call(function.__name__, *arguments, **options)

    __bool__: Callable[..., bool] = _refusal(
        "So `if`, `and`, `or`, `max` and `min` cannot test it: use np.where, &, |, np.maximum and "
        "np.minimum"
    )
    __float__: Callable[..., float] = _refusal(
        "So it cannot be a Python number, nor be stored in a NumPy array: use NumPy's functions in "
        "place of math's, and np.stack to build an array"
    )
    __index__: Callable[..., int] = _refusal("So it cannot be an index or a count")
    __array__: Callable[..., NDArray[Any]] = _refusal(
        "So it cannot be an index, nor become a NumPy array: use mmhmc.array or np.stack to build "
        "an array, mmhmc's densities in place of SciPy's, and .to_numpy() on a data frame"
    )

    __add__, __radd__ = _operator("add"), _operator("add", is_reflected=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", is_reflected=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", is_reflected=True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", is_reflected=True)
    __pow__, __rpow__ = _operator("power"), _operator("power", is_reflected=True)
    __matmul__, __rmatmul__ = _operator("matmul"), _operator("matmul", is_reflected=True)
    __and__ = __rand__ = _operator("logical_and")
    __or__ = __ror__ = _operator("logical_or")
    __neg__, __pos__ = _operator("negative"), _operator("positive")
    __abs__, __invert__ = _operator("absolute"), _operator("logical_not")
    __lt__, __le__ = _operator("less"), _operator("less_equal")
    __gt__, __ge__ = _operator("greater"), _operator("greater_equal")
    __eq__, __ne__ = _operator("equal"), _operator("not_equal")  # type: ignore[assignment]

    sum, mean, prod = _method("sum"), _method("mean"), _method("prod")
    max, min, cumsum = _method("max"), _method("min"), _method("cumsum")
    dot, trace, diagonal = _method("dot"), _method("trace"), _method("diagonal")
    var, std, transpose = _method("var"), _method("std"), _method("transpose")
    ravel = flatten = _method("ravel")


class Constant(Expression):
    def __init__(self, value: Any, sources: Sources = ()) -> None:
        self.value = np.asarray(value, float)
        super().__init__(self.value.shape)
        self.sources = tuple({id(source): source for source in sources}.values())

    def __bool__(self) -> bool:
        return bool(self.value)

    def __float__(self) -> float:
        return float(self.value)

    def __array__(self, dtype: Any = None, copy: Any = None) -> NDArray[Any]:
        return np.array(self.value, dtype)


class Unknown(Expression):
    """A parameter's coordinates in the state, where a matrix goes column after column."""

    def __init__(self, name: str, shape: Shape) -> None:
        super().__init__(shape)
        self.name = name
        self.unknowns = frozenset([self])


class Elementwise(Expression):
    def __init__(self, name: str, shape: Shape, operands: Sequence[Expression]) -> None:
        super().__init__(shape, operands)
        self.name = name


class Rearranged(Expression):
    """Each element is that at its position among all the operands' elements, end to end."""

    def __init__(self, positions: NDArray[np.intp], operands: Sequence[Expression]) -> None:
        super().__init__(positions.shape, operands)
        self.positions = positions


class Reduced(Expression):
    """The sum over some axes; or the peak, which is the maximum taken as a constant."""

    def __init__(self, operand: Expression, axes: Shape, *, is_peak: bool = False) -> None:
        super().__init__(tuple(n for a, n in enumerate(operand.shape) if a not in axes), [operand])
        self.axes, self.is_peak = axes, is_peak


class Routine(Expression):
    """What the function of this name in routines.h makes of a whole array."""

    def __init__(self, name: str, operand: Expression) -> None:
        super().__init__(operand.shape, [operand])
        self.name = name


class Drawn(Expression):
    """Independent random numbers, from C like an operation's, drawn until within their bounds."""

    def __init__(
        self, code: str, shape: Shape, arguments: Sequence[Any] = (), bounds: Sequence[Any] = ()
    ) -> None:
        super().__init__(shape, [array(x) for x in (*arguments, *(bounds or (-np.inf, np.inf)))])
        self.code = code


def _holds_expression(value: Any) -> bool:
    is_list = isinstance(value, (list, tuple))
    return isinstance(value, Expression) or (is_list and any(map(_holds_expression, value)))


def numbers(value: Any, what: str = "this") -> NDArray[np.float64]:
    """A copy, which later changes to the user's array do not reach."""
    if isinstance(value, Expression):
        return np.array(value)
    if hasattr(value, "toarray"):
        value = value.toarray()
    try:
        if value is None or np.iscomplexobj(value) or np.asarray(value).dtype.kind in "USMm":
            raise TypeError("it holds text, dates, complex numbers or None")
        return np.array(np.ma.filled(np.ma.array(value, float), np.nan), order="C")
    except (TypeError, ValueError) as error:
        if isinstance(error, ModelError):
            raise
        raise ModelError(f"{what} must be a number or an array of numbers ({error})") from None


def array(value: Any) -> Expression:
    """An expression from numbers, an array, or nested lists that may hold expressions."""
    if isinstance(value, Expression):
        return value
    if _holds_expression(value):
        return rearrange(lambda *rows: np.stack(rows), *value)
    values = numbers(value)
    if np.isnan(values).any():
        place = f" at {np.argwhere(np.isnan(values))[0].tolist()}" if values.ndim else ""
        raise ModelError(f"the data has a missing value (NaN){place}; leave such rows out")
    return Constant(values, (values,) if values.size > 1 else ())


def call(name: str, *arguments: Any, **options: Any) -> Expression:
    """NumPy's or SciPy's function of this name."""
    try:
        if name in FUNCTIONS:
            result: Expression = FUNCTIONS[name](*arguments, **options)
            return result
        if name in OPERATIONS:
            return apply(name, *arguments, **options)
    except TypeError as error:
        raise ModelError(f"{name} cannot take these arguments in a model ({error})") from None
    raise ModelError(f"{name} cannot be used on a parameter; the reference lists what can")


def fold(function: Callable[..., Any], operands: Sequence[Expression]) -> Constant | None:
    """Works out now what does not depend on the state."""
    constants = [x for x in operands if isinstance(x, Constant)]
    if len(constants) < len(operands):
        return None
    with np.errstate(all="ignore"):
        value = function(*(x.value for x in constants))
    return Constant(value, sum((x.sources for x in constants), ()))


def broadcast_shape(operands: Iterable[Expression]) -> Shape:
    shapes = [x.shape for x in operands]
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        raise ModelError(f"the shapes {' and '.join(map(str, shapes))} do not match") from None


def refuse_crossing(arrays: Iterable[Expression]) -> None:
    """A column and a vector of one length broadcast to a square, whose sum looks like any other."""
    shapes = {x.shape for x in arrays}
    for shape in shapes:
        if len(shape) == 1 and shape[0] > 1 and (*shape, 1) in shapes:
            raise ModelError(
                f"the shapes {(*shape, 1)} and {shape} would pair every row with every other. Use "
                ".ravel() on the first, or if that is meant, [None, :] on the second"
            )


def apply(name: str, *arguments: Any) -> Expression:
    """One of the operations, on each element."""
    operands = [array(x) for x in arguments]
    shape = broadcast_shape(operands)
    if 0 in shape:
        return Constant(np.empty(shape))
    folded = fold(OPERATIONS[name].fold, operands)
    return Elementwise(name, shape, operands) if folded is None else folded


def rearrange(function: Callable[..., Any], *arguments: Any, sources: Sources = ()) -> Expression:
    """Any function of NumPy's that only moves elements about, found by moving their positions."""
    operands = [array(x) for x in arguments]
    try:
        result: Expression | None = fold(function, operands)
        if result is None:
            ends = np.cumsum([x.size for x in operands])
            places = [np.arange(e - x.size, e).reshape(x.shape) for x, e in zip(operands, ends)]
            positions = np.asarray(function(*places))
            result = Rearranged(positions, operands) if positions.size else Constant(positions)
    except (IndexError, ValueError) as error:
        if isinstance(error, ModelError):
            raise
        shapes = ", ".join(dict.fromkeys(str(x.shape) for x in operands))
        raise ModelError(f"{error} (the shape is {shapes})") from None
    result.sources += sources
    return result


def is_operation(x: Expression, name: str) -> bool:
    return isinstance(x, Elementwise) and x.name == name


def is_number(x: Expression, number: float) -> bool:
    return isinstance(x, Constant) and not x.shape and bool(x.value == number)


def walk(roots: Iterable[Expression]) -> Iterator[Expression]:
    """Every node under these, once."""
    seen, waiting = set(), list(roots)[::-1]
    while waiting:
        node = waiting.pop()
        if id(node) not in seen:
            seen.add(id(node))
            waiting += node.operands[::-1]
            yield node
