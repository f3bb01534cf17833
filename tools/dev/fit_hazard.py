"""Writes the coefficients of the eigenmodel's single-precision force.

    python3 tools/dev/fit_hazard.py | clang-format > src/models/eigenmodel/kernels/hazard_fit.h

The hazard is h(x) = phi(x) / Phi(-x). Below TOP, a root of it is fitted by a polynomial that
vanishes at a floor. A pair has the outcome x with probability Phi(-x), and Fisher information
h(x) h(-x). So an error of e h / sqrt(Phi(x)) adds about e^2 a pair, at worst, to the variance of a
trajectory's energy error. The fits make the largest e least.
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
    return ", ".join(f"{value:.9g}F" for value in values)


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
    .floor = {floor}F, .scale = {scale:.9g}F, .centre = {centre}F,
    .degree = {degree}, .squarings = {squarings}, .terms = {{{literals(terms)}}},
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
    print(f"""\
/* Written by tools/dev/fit_hazard.py, which explains the fits and their error e.
 *
 * Let y = scale (x - floor), z = y - centre and p = y (z^(degree - 1) + terms[0] z^(degree - 2) +
 * ...). The hazard phi(x) / Phi(-x) is taken as 0 below the floor, and up to HAZARD_TOP as p,
 * squared so many times. Above, it is x + HAZARD_FAR_TERMS[0] / x^{FAR_TERMS} + ... down to
 * 1 / x. */
#ifndef MODEL_EIGENMODEL_HAZARD_FIT_H
#define MODEL_EIGENMODEL_HAZARD_FIT_H

#define HAZARD_TOP {TOP}F

struct hazard_fit {{
    float floor, scale, centre;
    int degree, squarings;
    float terms[{max(shape[0] for shape in FITS.values()) - 1}];
}};

{fits}
{far_fit()}
#endif""")


if __name__ == "__main__":
    main()
