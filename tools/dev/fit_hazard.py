"""Writes the coefficients of the eigenmodel's single-precision force.

    python3 tools/dev/fit_hazard.py | clang-format > src/models/eigenmodel/kernels/hazard_fit.h

The hazard is h(x) = phi(x) / Phi(-x). Below TOP, a root of it is fitted by a polynomial that
vanishes at a floor. A pair has the outcome x with probability Phi(-x), and Fisher information
h(x) h(-x). So an error of e h / sqrt(Phi(x)) adds about e^2 a pair, at worst, to the variance of a
trajectory's energy error. The fits make the largest e least.

AVX-512 picks any of 32 numbers for each lane in one instruction, so there a table of short
polynomials takes fewer instructions, and reaches further.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

Vector = NDArray[np.float64]

TOP = 2.5
FAR_TERMS = 5
# The polynomial's degree, how often it is squared, and whether single precision needs it centred.
FITS = {"COARSE": (6, 2, False), "FINE": (11, 3, True)}
PIECES = 32
TABLE_TOP = 5.0
# The pieces' degree, and the floor.
TABLES = {"COARSE": (2, -5.5), "FINE": (3, -6.5)}


def cdf(x: Vector) -> Vector:
    return np.array([math.erfc(-value / math.sqrt(2)) / 2 for value in x])


def hazard(x: Vector) -> Vector:
    return np.asarray(np.exp(-x * x / 2) / (math.sqrt(2 * math.pi) * cdf(-x)))


def fit_root(degree: int, power: int, floor: float) -> tuple[float, Vector]:
    """The largest e, and the coefficients of (x - floor)^1, ^2, ..., by Lawson's iteration."""
    x = np.linspace(floor, TOP, 401, dtype=np.float64)[1:]
    exact = hazard(x)
    tolerance = exact / np.sqrt(cdf(x))
    width = TOP - floor
    basis = np.vander((x - floor) / width, degree + 1, increasing=True)[:, 1:]
    emphasis = np.ones_like(x)
    for _ in range(100):
        weight = np.sqrt(emphasis) * exact ** (1 - 1 / power) / tolerance
        root = np.linalg.lstsq(basis * weight[:, None], exact ** (1 / power) * weight, None)[0]
        error = np.abs((basis @ root) ** power - exact) / tolerance
        emphasis *= error / (emphasis @ error)
    below_floor = float(exact[0] / tolerance[0])
    return max(float(error.max()), below_floor), root / width ** np.arange(1, degree + 1)


def literals(values: Iterable[float]) -> str:
    return ", ".join(f"{value:.9g}F" if value else "0" for value in values)


def near_fit(name: str, degree: int, squarings: int, is_centred: bool) -> str:
    floors = (-k / 20 for k in range(90, 170))
    floor = min(floors, key=lambda floor: fit_root(degree, 2**squarings, floor)[0])
    error, root = fit_root(degree, 2**squarings, floor)
    scale = abs(root[-1]) ** (1 / degree)
    monic = np.sign(root[-1]) * root / scale ** np.arange(1, degree + 1)
    centre = round(scale * (TOP - floor) / 2, 2) if is_centred else 0.0
    terms = Polynomial(monic)(Polynomial([centre, 1])).coef[-2::-1]
    return f"""\
static const struct hazard_fit HAZARD_{name} = {{
    /* e = {error:.1e} */
    .floor = {floor}F, .top = HAZARD_TOP, .scale = {scale:.9g}F, .centre = {centre}F,
    .degree = {degree}, .squarings = {squarings}, .terms = {{{literals(terms)}}},
}};

"""


def table_fit(name: str, degree: int, floor: float) -> str:
    """Piece k interpolates from y = k - 1/2 to k + 1/2, ends included. The first is zero."""
    scale = (PIECES - 0.51) / (TABLE_TOP - floor)
    pieces = np.zeros((PIECES, degree + 1))
    for k in range(1, PIECES):
        y = k - np.cos(np.linspace(0, math.pi, degree + 1, dtype=np.float64)) / 2
        pieces[k] = np.polyfit(y, hazard(floor + y / scale), degree)
    y = np.linspace(0, PIECES - 0.51, 4001, dtype=np.float64)
    found = np.array([np.polyval(pieces[round(point)], point) for point in y])
    x = floor + y / scale
    error = np.max(np.abs(found / hazard(x) - 1) * np.sqrt(cdf(x)))
    rows = ", ".join(f"{{{literals(row)}}}" for row in pieces.T)
    return f"""\
static const struct hazard_fit HAZARD_{name} = {{
    /* e = {error:.1e} */
    .floor = {floor}F, .top = {TABLE_TOP}F, .scale = {scale:.9g}F, .degree = {degree},
    .pieces = {{{rows}}},
}};

"""


def far_fit() -> str:
    angles = np.linspace(0, math.pi, 200, dtype=np.float64)
    t = np.interp(np.cos(angles), [-1, 1], [1 / 30, 1 / TOP])
    basis = np.vander(t, FAR_TERMS + 1)[:, :-1]
    terms = np.linalg.lstsq(basis, hazard(1 / t) - 1 / t, None)[0]
    return f"static const float HAZARD_FAR_TERMS[] = {{{literals(terms)}}};\n"


def main() -> None:
    fits = "".join(near_fit(name, *shape) for name, shape in FITS.items())
    tables = "".join(table_fit(name, *shape) for name, shape in TABLES.items())
    print(f"""\
/* Written by tools/dev/fit_hazard.py, which explains the fits and their error e.
 *
 * Let y = scale (x - floor). The hazard phi(x) / Phi(-x) is taken as 0 below the floor. Above the
 * top it is x + HAZARD_FAR_TERMS[0] / x^{FAR_TERMS} + ... down to 1 / x. Between them it is one of:
 *
 *   - pieces[0][k] y^degree + pieces[1][k] y^(degree - 1) + ..., where k is y, rounded;
 *   - y (z^(degree - 1) + terms[0] z^(degree - 2) + ...), squared so many times, where z is
 *     y - centre. */
#ifndef MODELS_EIGENMODEL_KERNELS_HAZARD_FIT_H
#define MODELS_EIGENMODEL_KERNELS_HAZARD_FIT_H

#define HAZARD_TOP {TOP}F

struct hazard_fit {{
    float floor, top, scale, centre;
    int degree, squarings;
    float terms[{max(shape[0] for shape in FITS.values()) - 1}];
    _Alignas(64) float pieces[{max(shape[0] for shape in TABLES.values()) + 1}][{PIECES}];
}};

#if LANES == 16

{tables}#else

{fits}#endif

{far_fit()}
#endif""")


if __name__ == "__main__":
    main()
