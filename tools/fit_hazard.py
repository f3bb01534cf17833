"""Writes src/model/eigenmodel/hazard_fit.h, the coefficients of the single-precision force.

    python3 tools/fit_hazard.py > src/model/eigenmodel/hazard_fit.h

The hazard is h(x) = phi(x) / Phi(-x). Below TOP, its fourth root is fitted by a polynomial that
vanishes at a floor. An error d in h at one pair adds at most d^2 / I to the variance of the energy
error, where the pair's Fisher information I is near h in the tail. So the fit is minimax in
d / sqrt(h), and looser above x = -1, where a model that fits its network has few pairs.
"""

import math

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]

DEGREE = 6
TOP = 2.5


def hazard(x: Vector) -> Vector:
    tail = np.array([math.erfc(value / math.sqrt(2)) for value in x])
    return np.asarray(np.exp(-x * x / 2) / (math.sqrt(math.pi / 2) * tail))


def fit_root(floor: float) -> tuple[float, Vector]:
    """The weighted error, and the coefficients of (x - floor)^1, ^2, ... by Lawson's iteration."""
    x = np.linspace(floor, TOP, 801, dtype=np.float64)[1:]
    exact = hazard(x)
    tolerance = np.sqrt(exact) * np.maximum(1, 2 + x)
    powers = np.vander(x - floor, DEGREE + 1, increasing=True)[:, 1:]
    emphasis = np.ones_like(x)
    for _ in range(200):
        weight = np.sqrt(emphasis) * exact**0.75 / tolerance
        root = np.linalg.lstsq(powers * weight[:, None], exact**0.25 * weight, rcond=None)[0]
        error = np.abs((powers @ root) ** 4 - exact) / tolerance
        emphasis *= error / (emphasis @ error)
    return max(float(error.max()), math.sqrt(exact[0])), root


def fit_decay(gap: float) -> float:
    """The b with which h(x) - x is closest to gap / (1 + b (x - TOP)) above TOP."""
    x = np.linspace(TOP, 10, 200, dtype=np.float64)
    excess = hazard(x) - x
    candidates = np.linspace(0.2, 0.4, 2001)
    errors = [np.abs(gap / (1 + b * (x - TOP)) - excess).max() for b in candidates]
    return float(candidates[np.argmin(errors)])


def main() -> None:
    floor = min((-k / 20 for k in range(90, 140)), key=lambda floor: fit_root(floor)[0])
    root = fit_root(floor)[1]
    scale = abs(root[-1]) ** (1 / DEGREE)
    monic = np.sign(root[-1]) * root / scale ** np.arange(1, DEGREE + 1)
    gap = float(root @ (TOP - floor) ** np.arange(1, DEGREE + 1)) ** 4 - TOP
    terms = " ".join(f"{term:.9g}F," for term in monic[-2::-1])
    print(f"""\
/* Written by tools/fit_hazard.py, which explains the fit.
 *
 * With y = SCALE (x - FLOOR) and p(y) = y^{DEGREE} + TERMS[0] y^{DEGREE - 1} + ... \
+ TERMS[{DEGREE - 2}] y, the hazard
 * phi(x) / Phi(-x) is taken as 0 below FLOOR, as p(y)^4 up to TOP, and from there on as
 * x + GAP / (1 + DECAY (x - TOP)). */
#ifndef MODEL_EIGENMODEL_HAZARD_FIT_H
#define MODEL_EIGENMODEL_HAZARD_FIT_H

#define HAZARD_FLOOR ({floor}F)
#define HAZARD_TOP {TOP}F
#define HAZARD_SCALE {scale:.9g}F
#define HAZARD_GAP {gap:.9g}F
#define HAZARD_DECAY {fit_decay(gap):.4g}F

static const float HAZARD_TERMS[] = {{
    {terms}
}};

#endif""")


if __name__ == "__main__":
    main()
