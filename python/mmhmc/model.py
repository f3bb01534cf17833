"""The class by which a user writes a model."""

from __future__ import annotations

import operator
import os
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, SupportsIndex, Union

import numpy as np
from numpy.typing import NDArray

from .compiler.build import Plugin
from .config import full_config, write_beside
from .errors import ModelError, users_line
from .modelling import parameters
from .modelling.definition import Axis, Definition, Saved, Surface
from .modelling.densities import refuse_repeats
from .modelling.expression import (
    Constant,
    Drawn,
    Expression,
    Shape,
    array,
    call,
    is_operation,
    numbers,
    walk,
)
from .modelling.parameters import Parameter
from .modelling.priors import Kind, Term

Sizes = Union[SupportsIndex, Sequence[SupportsIndex]]
Axes = Union[Axis, Sequence[Union[Axis, None]]]

# As the C program has them.
NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,47}")
RESERVED = re.compile(r"chain|draw|rung|thinned_draw|.*_dim_[01].*|unnamed_[0-9]+")


class Model:
    """Parameters, a prior and a likelihood. Each kind of parameter is a method, which returns an
    expression to compute with.

    Say `multimodal=True` if the posterior has modes that trap a chain, for a stricter verdict.
    """

    def __init__(self, name: str = "model", *, multimodal: bool = False) -> None:
        if not isinstance(name, str) or not name.isprintable() or len(name.encode()) > 100:
            raise ModelError(f"a model's name must be one line of up to 100 bytes, not {name!r}")
        self.definition = Definition(name, multimodal)
        self._places: dict[str, str] = {}

    def axis(self, name: str, labels: int | Iterable[Any]) -> Axis:
        """A named axis with these labels, or of this length, for shapes, data and outputs."""
        if isinstance(labels, (int, np.integer)):
            axis = Axis(name, _length(labels, 1), None)
        else:
            texts = tuple(str(label) for label in labels)
            if isinstance(labels, str) or not texts:
                raise ModelError(f"the axis {name!r} needs a length, or a list of labels")
            for text, count in Counter(texts).items():
                if count > 1 or not text or not text.isprintable():
                    raise ModelError(f"the label {text!r} is empty, repeated or not printable")
            axis = Axis(name, len(texts), texts)
        self._take(name)
        return axis

    def data(self, name: str, values: Any, axes: Axes = ()) -> NDArray[Any]:
        """Saves data in the output under this name, and returns it as an array of NumPy's."""
        copy = numbers(values, f"the data {name!r}")
        if not copy.size:
            raise ModelError(f"the data {name!r} is empty")
        saved = Saved(name, Constant(copy.copy()), _axes(name, copy.shape, axes))
        self._take(name)
        self.definition.data.append(saved)
        kind = np.asarray(values).dtype
        return (
            copy.astype(bool if kind.kind == "b" else int)
            if kind.kind in "biu" and not np.isnan(copy).any()
            else copy
        )

    def real(
        self,
        name: str,
        shape: Sizes = (),
        *,
        lower: Any = None,
        upper: Any = None,
        identified: bool = True,
    ) -> Expression:
        """A scalar, vector or matrix. Its bounds may be arrays, or depend on other parameters."""
        bounds = self._bound(lower, -np.inf), self._bound(upper, np.inf)
        return self._add(parameters.real(name, _shape(shape), *bounds), shape, identified)

    def positive(self, name: str, shape: Sizes = (), *, identified: bool = True) -> Expression:
        return self.real(name, shape, lower=0, identified=identified)

    def ordered(
        self, name: str, size: SupportsIndex, *, lower: Any = None, identified: bool = True
    ) -> Expression:
        """A rising vector."""
        parameter = parameters.ordered(name, _length(size, 1), self._bound(lower, -np.inf))
        return self._add(parameter, size, identified)

    def simplex(self, name: str, shape: Sizes, *, identified: bool = True) -> Expression:
        """A positive vector that sums to 1, or a matrix with such rows."""
        _length((1, *_shape(shape))[-1], 2)
        return self._add(parameters.simplex(name, _shape(shape)), shape, identified)

    def sphere(self, name: str, size: SupportsIndex, *, identified: bool = True) -> Expression:
        """A vector of `size` numbers with length 1."""
        return self._add(parameters.plain("sphere", name, (_length(size, 2),)), size, identified)

    def stiefel(
        self, name: str, rows: SupportsIndex, columns: SupportsIndex, *, identified: bool = True
    ) -> Expression:
        """A matrix with orthonormal columns."""
        shape = _length(rows, 2), _length(columns, 1)
        if shape[1] > shape[0]:
            raise ModelError(f"{shape[1]} columns of {shape[0]} rows cannot be orthonormal")
        return self._add(parameters.plain("stiefel", name, shape), (rows, columns), identified)

    def rotation(self, name: str, size: SupportsIndex, *, identified: bool = True) -> Expression:
        """An orthogonal matrix with determinant 1."""
        parameter = parameters.plain("rotation", name, (_length(size, 2),) * 2)
        return self._add(parameter, size, identified)

    def affine(
        self, name: str, a: Any, b: Any, axes: Axes = (), *, identified: bool = True
    ) -> Expression:
        """A vector x with a @ x == b."""
        parameter = parameters.affine(name, array(a), array(b))
        _axes(name, parameter.value.shape, axes)
        return self._add(parameter, axes, identified)

    def constrain(
        self, *equations: Any, density: Literal["area", "ambient"], compact: bool = False
    ) -> None:
        """Confines the parameters to where each equation holds: `a == b`, or an array that is 0.

        With `density="area"` the prior is a density by area on that surface. With `"ambient"` it is
        one in the surrounding space, conditioned on the equations. Say `compact=True` if the
        surface is bounded, so that a constant prior is proper.
        """
        if density not in ("area", "ambient"):
            raise ModelError(f'density must be "area" or "ambient", not {density!r}')
        zeros = tuple(self._equation(equation) for equation in equations)
        unknowns = frozenset().union(*(x.unknowns for x in zeros))
        surface = Surface(zeros, unknowns, density == "ambient", compact)
        apart = [other for other in self.definition.surfaces if not other.unknowns & unknowns]
        for other in self.definition.surfaces:
            if other.unknowns & unknowns:
                surface = _joined(other, surface)
        _check_surface(surface, self.definition.parameters)
        self.definition.surfaces = [*apart, surface]
        sources = [source for node in walk(zeros) for source in node.sources]
        data = [numbers(saved.value) for saved in self.definition.data]
        if surface.is_ambient and any(np.array_equal(a, b) for a in sources for b in data):
            warnings.warn(
                "the log evidence will be conditional on these equations, and so leave out the "
                "data in them. Do not compare it with that of a model with other equations",
                stacklevel=2,
            )

    def log_prior(self, *terms: Any, normalised: bool = False, proper: bool = False) -> None:
        """Adds all the elements of the terms to the log prior, a density of the declared values.

        The package knows its own densities. Of anything else, say whether its exponential
        integrates to 1 over the parameters that it is the prior of, or at least to a finite number.
        """
        claim = Kind.NORMALISED if normalised else Kind.PROPER if proper else Kind.IMPROPER
        self.definition.prior.append(Term(self._total(terms), claim, users_line()))

    def log_likelihood(self, *terms: Any) -> None:
        """Adds all the elements of the terms to the log likelihood, which is tempered."""
        self.definition.likelihood.append(self._total(terms))

    def output(
        self, name: str, value: Any, axes: Axes = (), *, identified: bool = True
    ) -> Expression:
        """Saves a function of the parameters with each draw, and returns it. Summaries pass over
        one that is not identified: whose sign, order or orientation is arbitrary."""
        x = self._own(value)
        if x.ndim > 2 or not x.size:
            raise ModelError(f"{name!r} must be a scalar, vector or matrix, not of shape {x.shape}")
        saved = Saved(name, x, _axes(name, x.shape, axes), identified)
        self._take(name)
        self.definition.outputs.append(saved)
        return x

    def start(self, parameter: Expression, value: Any, *, spread: float = 0) -> None:
        """Where chains begin, with normal noise of sd `spread` in the sampled coordinates. The
        program moves a start onto the manifold."""
        found = [p for p in self.definition.parameters if p.value is parameter]
        if not found:
            raise ModelError("a start is for a parameter of this model, as its method returned it")
        if array(value).unknowns:
            raise ModelError("a start must be numbers")
        coordinates = found[0].coordinates_of(call("broadcast_to", value, parameter.shape))
        if isinstance(coordinates, Constant) and not np.isfinite(coordinates.value).all():
            raise ModelError(f"this start is not strictly within the range of {found[0].name!r}")
        noise = Drawn("draw_normal(random)", coordinates.shape)
        self.definition.starts[found[0].unknown] = coordinates + spread * noise

    def compile(
        self, path: str | os.PathLike[str], config: Mapping[str, Any] | None = None
    ) -> Path:
        """Writes a plug-in that holds the model and its data, and needs no Python. Beside it goes
        a config with the same name and the suffix .yaml, whose path is returned."""
        library, plugin = Path(path), Plugin(self.definition)
        settings = full_config(plugin.keys(library.name), config)
        plugin.write(library)
        return write_beside(library, settings)

    def _take(self, name: str) -> None:
        if not isinstance(name, str) or not NAME.fullmatch(name):
            raise ModelError(
                f"the name {name!r} must be a letter from A to Z, then such letters, digits and "
                "underscores, and at most 48 in all"
            )
        if RESERVED.fullmatch(name):
            raise ModelError(f"the name {name!r} is kept for the output file's own use")
        if name in self._places:
            raise ModelError(f"the name {name!r} was taken at {self._places[name]}")
        self._places[name] = users_line()

    def _add(self, parameter: Parameter, sizes: Any, identified: bool) -> Expression:
        given = sizes if isinstance(sizes, (tuple, list)) else (sizes,)
        axes = [size if isinstance(size, Axis) else None for size in given]
        self.definition.parameters.append(parameter)
        try:
            return self.output(parameter.name, parameter.value, axes, identified=identified)
        except ModelError:
            self.definition.parameters.pop()
            raise

    def _own(self, value: Any) -> Expression:
        x = array(value)
        for unknown in x.unknowns - {p.unknown for p in self.definition.parameters}:
            raise ModelError(f"{unknown.name!r} is a parameter of another model")
        return x

    def _bound(self, value: Any, default: float) -> Expression:
        return self._own(default if value is None else value)

    def _total(self, terms: Sequence[Any]) -> Expression:
        x = sum((self._own(term).sum() for term in terms), array(0))
        refuse_repeats(x)
        if isinstance(x, Constant) and not np.isfinite(x.value).all():
            raise ModelError("this log density is not finite, whatever the parameters are")
        return x

    def _equation(self, equation: Any) -> Expression:
        x = self._own(equation)
        if not x.unknowns:
            raise ModelError("this equation has no parameter in it")
        if any(is_operation(x, f"{a}{b}") for a in ("less", "greater") for b in ("", "_equal")):
            raise ModelError("this is an inequality; give the parameter `lower` or `upper` instead")
        return x.operands[0] - x.operands[1] if is_operation(x, "equal") else x


def _length(size: Any, least: int) -> int:
    try:
        length = operator.index(size)
    except TypeError:
        raise ModelError(f"a size must be a whole number or an axis, not {size!r}") from None
    if length < least:
        raise ModelError(f"this size must be at least {least}, not {length}")
    return length


def _shape(sizes: Any) -> Shape:
    return tuple(_length(n, 1) for n in (sizes if isinstance(sizes, (tuple, list)) else [sizes]))


def _axes(name: str, shape: Shape, axes: Axes) -> tuple[Axis | None, ...]:
    given = tuple(axes) if isinstance(axes, (tuple, list)) else (axes,)
    named = [(a, axis) for a, axis in enumerate(given) if axis is not None]
    for a, axis in named:
        if not isinstance(axis, Axis):
            raise ModelError(f"an axis must come from model.axis, and {axis!r} does not")
        if len(shape) > 2 or shape[a : a + 1] != (axis.length,):
            raise ModelError(
                f"{name!r} has the shape {shape}, so its axis {a} cannot be {axis.name!r}, of "
                f"length {axis.length}"
            )
    if len(named) == 2 and given[0] is given[1]:
        raise ModelError(f"the rows and the columns of {name!r} need an axis each")
    return tuple(axis if isinstance(axis, Axis) else None for axis in given)


def _joined(a: Surface, b: Surface) -> Surface:
    if a.is_ambient != b.is_ambient:
        raise ModelError("equations that share a parameter must have the same `density`")
    whole = a.unknowns | b.unknowns
    is_compact = any(part.is_compact and part.unknowns == whole for part in (a, b))
    return Surface(a.equations + b.equations, whole, a.is_ambient, is_compact)


def _check_surface(surface: Surface, declared: Sequence[Parameter]) -> None:
    for p in declared:
        if p.unknown not in surface.unknowns:
            continue
        if p.kind not in parameters.FLAT:
            raise ModelError(
                f"{p.name!r} is on a manifold of its own, so it cannot be in an equation. Declare "
                "it as real, and add its own equations to these"
            )
        if not surface.is_ambient and p.value is not p.unknown:
            raise ModelError(f"a density by area needs reals with no bounds, unlike {p.name!r}")
    count = sum(x.size for x in surface.equations)
    size = sum(unknown.size for unknown in surface.unknowns)
    if not 0 < count < size:
        raise ModelError(f"there are {count} equations on {size} numbers; there must be fewer")
