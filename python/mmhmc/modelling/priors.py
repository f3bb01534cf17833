"""What follows from the terms of a prior: whether it is proper or normalised, and exact draws."""

from __future__ import annotations

import enum
import graphlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import ModelError
from .densities import Density, ScalarLaw, VectorLaw, dirichlet, uniform
from .expression import (
    Constant,
    Drawn,
    Expression,
    Rearranged,
    Reduced,
    Routine,
    Unknown,
    apply,
    array,
    call,
    is_operation,
    rearrange,
)
from .parameters import COMPACT, Parameter, is_bounded

# A truncated law is drawn by rejection, if its bounds hold at least this much of it.
LEAST_MASS = 1e-3
INVERSE_LINKS = {"positive": "positive", "exp": "log", "expit": "logit"}


class Kind(enum.IntEnum):
    """As enum mmhmc_prior."""

    IMPROPER = 0
    PROPER = 1
    NORMALISED = 2


class Term(NamedTuple):
    """One call of Model.log_prior, with what the user says of it."""

    value: Expression
    claim: Kind
    place: str


class Factor(NamedTuple):
    """A known law, of these elements of a parameter."""

    density: Density
    parameter: Parameter
    positions: NDArray[np.intp]
    place: str


@dataclass
class Prior:
    terms: list[Expression]
    kind: Kind
    draws: list[tuple[Parameter, Expression]] | None = None
    """In an order in which each needs only those before. Parameters left out are uniform."""

    is_adjusted: bool = False
    """Whether it has a constant that the user did not write."""

    def adjust(self, log_constant: float) -> None:
        self.terms.append(Constant(log_constant))
        self.is_adjusted = True

    def lower_to(self, kind: Kind) -> None:
        self.kind, self.draws = min(self.kind, kind), None


def _summands(value: Expression) -> Iterator[Expression]:
    waiting = [value]
    while waiting:
        x = waiting.pop()
        is_sum = isinstance(x, Reduced) and not x.is_peak
        if is_sum or (is_operation(x, "add") and all(a.size == x.size for a in x.operands)):
            waiting += x.operands
        elif not isinstance(x, Constant):
            yield x


def _as_factor(x: Expression, parameters: Sequence[Parameter], place: str) -> Factor | None:
    if not isinstance(x, Density):
        return None
    is_part = isinstance(x.x, Rearranged) and len(x.x.operands) == 1
    for parameter in parameters:
        if x.x is parameter.value:
            positions = np.arange(x.x.size).reshape(x.x.shape)
        elif isinstance(x.x, Rearranged) and is_part and x.x.operands[0] is parameter.value:
            positions = x.x.positions
        else:
            continue
        is_whole = x.x is parameter.value
        if isinstance(x.law, ScalarLaw):
            fits = x.shape == x.x.shape and parameter.kind in ("real", "ordered", "affine")
        else:
            domain = "real" if parameter.kind in ("ordered", "affine") else parameter.kind
            fits = x.shape == x.x.shape[:-1] and x.law.domain == domain
            fits = fits and (is_whole or domain == "real")
        return Factor(x, parameter, positions, place) if fits else None
    return None


def _part(bound: Expression, factor: Factor) -> Expression:
    shape, positions = factor.parameter.value.shape, factor.positions
    if not bound.shape:
        return bound
    return rearrange(lambda a: np.broadcast_to(a, shape).ravel()[positions], bound)


def _is_cut(factor: Factor, law: ScalarLaw) -> bool:
    """Whether the parameter's bounds may cut off some of the law."""
    is_cut = False
    for own, edge, sign in zip(
        (factor.parameter.lower, factor.parameter.upper), law.support, (1, -1)
    ):
        if own is edge:
            continue
        bound, limit = _part(own, factor), array(edge)
        if not (isinstance(bound, Constant) and isinstance(limit, Constant)):
            is_cut = True
            continue
        if (sign * bound.value < sign * limit.value).any():
            side, word = ("below", "lower") if sign > 0 else ("above", "upper")
            shown = f"{float(limit):g}" if not limit.shape else "its bounds"
            raise ModelError(
                f"this density is 0 {side} {shown}, where the sampler would stick: declare "
                f"'{factor.parameter.name}' with {word}={shown}",
                factor.place,
            )
        is_cut |= bool((bound.value != limit.value).any())
    return is_cut


def _mass(law: ScalarLaw, lower: Expression, upper: Expression) -> NDArray[np.float64] | None:
    """Between the bounds, if nothing in it depends on another parameter."""
    if not all(isinstance(x, Constant) for x in (*law.arguments, lower, upper)):
        return None
    import scipy.stats

    distribution = law.in_scipy(scipy.stats, *map(np.asarray, law.arguments))
    a, b = np.asarray(lower), np.asarray(upper)
    from_above = distribution.sf(a) - distribution.sf(b)
    mass = np.where(distribution.sf(a) < 0.5, from_above, distribution.cdf(b) - distribution.cdf(a))
    return mass if (mass > 0).all() else None


def _settle_scalar(prior: Prior, factor: Factor, law: ScalarLaw) -> Expression:
    """Normalises a truncated law where that is a constant, and so changes no posterior."""
    parameter, shape = factor.parameter, factor.positions.shape
    bounds: tuple[Expression, ...] = ()
    if _is_cut(factor, law):
        lower, upper = _part(parameter.lower, factor), _part(parameter.upper, factor)
        bounds = (call(INVERSE_LINKS[law.link], lower), call(INVERSE_LINKS[law.link], upper))
        mass = _mass(law, lower, upper)
        if mass is None:
            prior.lower_to(Kind.PROPER)
        else:
            prior.adjust(-np.log(np.broadcast_to(mass, shape)).sum())
            if mass.min() < LEAST_MASS:
                prior.lower_to(Kind.NORMALISED)
    draw: Expression = Drawn(law.code, shape, law.arguments, bounds)
    if parameter.kind == "ordered":
        if factor.density.x is parameter.value and all(x.size == 1 for x in law.arguments):
            prior.adjust(math.lgamma(draw.size + 1))
            draw = Routine("sorted_rows", draw)
        else:
            prior.lower_to(Kind.PROPER)
    return apply(law.link, draw)


def _settle(prior: Prior, factor: Factor) -> Expression:
    """Adds a factor to the prior, and returns its draw."""
    parameter, law = factor.parameter, factor.density.law
    prior.terms.append(factor.density)
    is_free = not is_bounded(parameter.lower) and not is_bounded(parameter.upper)
    is_cut = isinstance(law, VectorLaw) and (not is_free or parameter.kind == "ordered")
    if is_cut or parameter.kind == "affine":
        prior.lower_to(Kind.PROPER)
    return law.draw() if isinstance(law, VectorLaw) else _settle_scalar(prior, factor, law)


def _default(parameter: Parameter, positions: NDArray[np.intp]) -> Factor | None:
    """Uniform, for elements that no term mentions, if their range is fixed and finite."""
    bounds = (parameter.lower, parameter.upper)
    if parameter.kind == "simplex":
        density, positions = dirichlet(parameter.value, 1), positions.reshape(parameter.value.shape)
    elif parameter.kind == "real" and all(
        isinstance(b, Constant) and is_bounded(b) for b in bounds
    ):
        arrays = (parameter.value, *bounds)
        shape = parameter.value.shape
        density = uniform(*(call("broadcast_to", x, shape).ravel()[positions] for x in arrays))
    else:
        return None
    assert isinstance(density, Density)
    return Factor(density, parameter, positions, parameter.place)


def _needs(factor: Factor) -> frozenset[Unknown]:
    """The other unknowns of its law and its bounds."""
    parameter = factor.parameter
    given = (*factor.density.law.arguments, parameter.lower, parameter.upper)
    return frozenset().union(*(x.unknowns for x in given))


def _split(
    terms: Sequence[Term], parameters: Sequence[Parameter]
) -> tuple[list[Factor], list[Term]]:
    """Into known laws, and the terms that must be taken at the user's word."""
    factors: list[Factor] = []
    others = []
    for term in terms:
        found = [_as_factor(x, parameters, term.place) for x in _summands(term.value)]
        known = [f for f in found if f is not None and f.parameter.unknown not in _needs(f)]
        if known and len(known) == len(found):
            factors += known
        else:
            others.append(term)
    # Known laws are normalised here, and need no constant of the user's.
    return factors, others if any(term.value.unknowns for term in others) else []


def _assemble(parameter: Parameter, parts: list[tuple[Factor, Expression]]) -> Expression:
    if parts[0][0].density.x is parameter.value:
        return parts[0][1]
    order = np.argsort(np.concatenate([factor.positions.ravel() for factor, _ in parts]))
    shape = parameter.value.shape
    draws = (draw for _, draw in parts)
    return rearrange(lambda *a: np.concatenate(a, None)[order].reshape(shape), *draws)


def analyse(
    terms: Sequence[Term], parameters: Sequence[Parameter], constrained: dict[Unknown, bool]
) -> Prior:
    """`constrained` has the unknowns of equations, and whether their surface is bounded."""
    factors, others = _split(terms, parameters)
    prior = Prior([term.value for term in others], Kind.NORMALISED, [])
    compact = {p.unknown for p in parameters if p.kind in COMPACT}
    compact |= {unknown for unknown, is_finite in constrained.items() if is_finite}
    for term in others:
        is_finite = term.value.unknowns <= compact
        prior.lower_to(max(term.claim, Kind.PROPER if is_finite else Kind.IMPROPER))
    vouched = {u for term in others for u in term.value.unknowns}
    if constrained:
        prior.lower_to(Kind.PROPER)

    draws: dict[Unknown, tuple[Parameter, Expression]] = {}
    graph: dict[Unknown, set[Unknown]] = {}
    for parameter in parameters:
        own = [factor for factor in factors if factor.parameter is parameter]
        counts = np.zeros(parameter.value.size, int)
        for factor in own:
            np.add.at(counts, factor.positions.ravel(), 1)
        if counts.max() > 1:
            prior.lower_to(Kind.PROPER)
        if counts.min() == 0 and parameter.unknown not in compact | vouched:
            default = _default(parameter, np.flatnonzero(counts == 0))
            if default is None:
                prior.lower_to(Kind.IMPROPER)
            else:
                own.append(default)
                prior.is_adjusted = True
        parts = [(factor, _settle(prior, factor)) for factor in own]
        graph[parameter.unknown] = set().union(*map(_needs, own))
        if parts and prior.draws is not None:
            draws[parameter.unknown] = (parameter, _assemble(parameter, parts))
    if others and prior.is_adjusted:  # the user's terms may hold those constants already
        prior.lower_to(Kind.PROPER)
    try:
        order = list(graphlib.TopologicalSorter(graph).static_order())
    except graphlib.CycleError:
        prior.lower_to(Kind.IMPROPER)
    if prior.draws is not None:
        prior.draws = [draws[unknown] for unknown in order if unknown in draws]
    return prior
