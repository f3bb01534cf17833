"""Families of small models that are easy to get wrong, with their exact answers."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from compiler import build_plugin
from scipy.special import expit, gammaln, i0e, i1e, ive, logsumexp

SOURCE = Path(__file__).parent / "plugins" / "known_answers.c"
TEMPERED = {"tempering": {"temperatures": "auto"}, "run": {"draws": 4000}}


@dataclass
class Case:
    """`means` and `sds` are by variable. `functions` are those that the plug-in is built with."""

    model: dict
    means: dict
    sds: dict = field(default_factory=dict)
    log_evidence: float | None = None
    sections: dict = field(default_factory=dict)
    functions: tuple = ()

    def config(self, folder):
        """Builds the plug-in in that folder, unless it is there."""
        if not self.functions:
            return {"model": self.model, **self.sections}
        library = Path(folder) / f"known_{'_'.join(self.functions).lower()}.so"
        if not library.exists():
            build_plugin(SOURCE, library, *(f"-DHAS_{name}=1" for name in self.functions))
        return {"model": {"name": "plugin", "library": str(library), **self.model}, **self.sections}


def gaussian(covariance, **plane):
    """With a mean of 0, and perhaps on the plane A x = 0."""
    model = {"name": "linear_gaussian", "mean": [0] * len(covariance)}
    model["covariance"] = covariance.tolist()
    if plane:
        a = np.array(plane["A"])
        model |= {"A": a.tolist(), "b": [0] * len(a)}
        across = covariance @ a.T
        covariance = covariance - across @ np.linalg.solve(a @ across, across.T)
    sds = {"x": np.sqrt(np.diag(covariance))}
    return Case(model, {"x": np.zeros(len(covariance))}, sds, 0, {"run": {"draws": 4000}})


def stiff(n, ratio=10):
    """One direction has an sd of 1, and the others of `ratio`."""
    return gaussian(np.diag([1.0] + [ratio**2] * (n - 1)))


def large_stiff(n, ratio=10):
    """The same without a matrix, so that a step takes a time in proportion to n."""
    model, sds = {"family": "stiff", "n": n, "ratio": ratio}, np.array([1] + [ratio] * (n - 1))
    return Case(model, {"x": np.zeros(n)}, {"x": sds}, None, {"run": {"draws": 4000}}, ("PRIOR",))


def mixture(*, starts_from_prior=False, **keys):
    """`first` has the mean `weight` only if the parts lie well apart."""
    weight, apart = keys["weight"], keys["c1"] - keys["c2"]
    rising = np.geomspace(1, keys.get("spread", 1), keys["n"])
    within = weight * (keys["sd1"] * rising) ** 2 + (1 - weight) * (keys["sd2"] * rising[::-1]) ** 2
    means = {"first": weight, "x": np.full(keys["n"], keys["c2"] + weight * apart)}
    sds = {"x": np.sqrt(within + weight * (1 - weight) * apart**2)}
    functions = ("PRIOR", "DATA", "DRAWS") + ("STARTS",) * starts_from_prior
    return Case({"family": "mixture", **keys}, means, sds, 0, TEMPERED, functions)


def log_vmf_constant(n, kappa):
    """The log of the mean of exp(kappa x[0]) over the sphere in R^n."""
    return gammaln(n / 2) + (1 - n / 2) * np.log(kappa / 2) + np.log(ive(n / 2 - 1, kappa)) + kappa


def vmf(**keys):
    return Case({"family": "vmf", **keys}, {"first": keys["weight"]}, {}, 0, TEMPERED, ("DATA",))


def traces(n, determinant, points=64):
    """Quadrature for the trace on one component of O(n), by Weyl's formula: points and weights."""
    pairs = (n - (n % 2 == 0 and determinant < 0)) // 2
    nodes = np.cos(np.pi * (np.arange(points) + 0.5) / points)
    cosines = [grid.ravel() for grid in np.meshgrid(*[nodes] * pairs)]
    trace, weights = np.full(points**pairs, n % 2 * float(determinant)), np.ones(points**pairs)
    for i, cosine in enumerate(cosines):
        trace += 2 * cosine
        if n % 2:
            weights *= 1 - determinant * cosine
        elif determinant < 0:
            weights *= 1 - cosine**2
        for other in cosines[:i]:
            weights *= (cosine - other) ** 2
    return trace, weights / weights.sum()


def orthogonal(n, prior_pull, pull):
    (rotations, weights), (reflections, others) = traces(n, 1), traces(n, -1)
    trace, weights = np.append(rotations, reflections), np.append(weights, others)
    prior = weights * np.exp(prior_pull * trace)
    posterior = prior * np.exp(pull * trace)
    log_evidence = np.log(posterior.sum() / prior.sum())
    posterior /= posterior.sum()
    means = {"is_rotation": posterior[: len(rotations)].sum(), "trace": posterior @ trace}
    model = {"family": "orthogonal", "n": n, "prior_pull": prior_pull, "pull": pull}
    return Case(model, means, {}, log_evidence, TEMPERED, ("PRIOR", "DATA"))


def circles(pull, tilt, centre=3):
    model = {"family": "circles", "pull": pull, "tilt": tilt, "centre": centre}
    means = {"right": expit(tilt), "x": [centre * np.tanh(tilt / 2), i1e(pull) / i0e(pull)]}
    log_evidence = pull + np.log(i0e(pull) * (1 + np.exp(tilt)) / 2)
    return Case(model, means, {}, log_evidence, TEMPERED, ("DATA",))


def wells(n, tilt, pull=10_000):
    weights = np.exp(-tilt * np.arange(n))
    means = {"well": weights @ np.arange(n) / weights.sum()}
    model = {"family": "wells", "n": n, "pull": pull, "tilt": tilt}
    log_evidence = pull + np.log(i0e(pull) * weights.mean())
    return Case(model, means, {}, log_evidence, TEMPERED, ("DATA",))


def funnel(n, sd=3):
    model = {"family": "funnel", "n": n, "sd": sd}
    return Case(model, {"v": 0}, {"v": sd}, 0, {"run": {"draws": 4000}}, ("PRIOR",))


def bingham(a, b, points=400):
    """exp(x' A x + b' x) on the sphere in R^3, by quadrature."""
    heights, weights = np.polynomial.legendre.leggauss(points)
    angles = np.linspace(0, 2 * np.pi, points, endpoint=False)[:, None]
    radii = np.sqrt(1 - heights**2)
    x = np.stack(np.broadcast_arrays(heights, radii * np.cos(angles), radii * np.sin(angles)), -1)
    logs = ((x @ a) * x).sum(axis=-1) + x @ b + np.log(weights / (2 * points))
    log_evidence = logsumexp(logs)
    shares, x = np.exp(logs - log_evidence).ravel(), x.reshape(-1, 3)
    mean = shares @ x
    model = {"name": "bingham_vmf", "A": np.asarray(a).tolist(), "b": np.asarray(b).tolist()}
    return Case(model, {"x": mean}, {"x": np.sqrt(shares @ (x - mean) ** 2)}, log_evidence)


CASES = {
    "o3": orthogonal(3, prior_pull=0.5, pull=2),
    "circles": circles(pull=5, tilt=0),
    "stiff16": stiff(16),
    "mix_wide": mixture(
        n=20, weight=0.99, c1=10, c2=0, sd1=5, sd2=1, prior_sd=15, starts_from_prior=True
    ),
    "mix_far": mixture(n=2, weight=0.9, c1=20, c2=5, sd1=1, sd2=1, prior_sd=20),
    "bingham": bingham(np.diag([100, 0, -10]), [0, 96, 0]),
    "bingham_wrong_pole": bingham(np.diag([100, 0, 0]), [96, 0, 0]),
    "funnel": funnel(9),
    "vmf": vmf(n=20, weight=0.01, kappa1=50, kappa2=500),
}

BADLY_SCALED = {
    "round": gaussian(np.eye(50)),
    "correlated": gaussian(0.99 ** abs(np.subtract.outer(range(50), range(50)))),
    "sds to 100": gaussian(np.diag(np.geomspace(1, 100, 50) ** 2)),
    "one wide": gaussian(np.diag([1e6] + [1] * 49)),
    "sds to 10,000": gaussian(np.diag(np.geomspace(1, 1e4, 50) ** 2)),
}
