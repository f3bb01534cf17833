"""Mici's constrained HMC, given derivatives written by hand and the metric that mmhmc learnt."""
# mypy: disable-error-code="import-not-found"

import time
from importlib.metadata import version

import mici
import numpy as np
from numpy.typing import NDArray
from peer_job import Chain, Job, read_job, write_chain
from scipy.special import ndtr

Array = NDArray[np.float64]


class Eigenmodel:
    """A state is U by columns, the eigenvalues and the intercept."""

    def __init__(self, job: Job) -> None:
        network = np.array(job.network)
        self.nodes, self.rank = np.shape(job.U)
        self.pairs = np.flatnonzero(np.tril(network >= 0))
        self.signs = np.where(network.flat[self.pairs], 1.0, -1.0)
        self.precisions = np.append(np.full(self.rank, 1 / self.nodes), 1 / 100)
        self.upper = np.triu_indices(self.rank)

    def split(self, q: Array) -> tuple[Array, Array]:
        return q[: -self.rank - 1].reshape(self.rank, self.nodes), q[-self.rank - 1 :]

    def margins(self, q: Array) -> Array:
        u, rest = self.split(q)
        return np.asarray(self.signs * (((u.T * rest[:-1]) @ u).take(self.pairs) + rest[-1]))

    def potential(self, q: Array) -> float:
        prior = self.precisions @ self.split(q)[1] ** 2 / 2
        return float(prior - np.log(ndtr(self.margins(q))).sum())

    def gradient(self, q: Array) -> Array:
        u, rest = self.split(q)
        x = self.margins(q)
        slopes = self.signs * np.exp(-x * x / 2) / (np.sqrt(2 * np.pi) * ndtr(x))
        lower = np.zeros((self.nodes, self.nodes))
        lower.ravel()[self.pairs] = slopes
        product = u @ lower + u @ lower.T
        of_rest = self.precisions * rest - np.append((product * u).sum(1) / 2, slopes.sum())
        return np.append(-rest[:-1, None] * product, of_rest)

    def constraint(self, q: Array) -> Array:
        u = self.split(q)[0]
        return np.asarray((u @ u.T - np.eye(self.rank))[self.upper])

    def jacobian(self, q: Array) -> Array:
        u = self.split(q)[0]
        jacobian = np.zeros((len(self.upper[0]), len(q)))
        for row, i, j in zip(jacobian, *self.upper, strict=True):
            self.split(row)[0][i] += u[j]
            self.split(row)[0][j] += u[i]
        return jacobian


def main() -> None:
    job = read_job()
    model = Eigenmodel(job)
    scales = np.repeat(job.scales, [model.nodes * model.rank, model.rank, 1])
    system = mici.systems.DenseConstrainedEuclideanMetricSystem(
        model.potential,
        model.constraint,
        metric=scales**-2,
        grad_neg_log_dens=model.gradient,
        jacob_constr=model.jacobian,
    )
    integrator = mici.integrators.ConstrainedLeapfrogIntegrator(system)
    random = np.random.default_rng(job.seed)
    sampler = mici.samplers.RandomMetropolisHMC(system, integrator, random, n_step_range=(6, 14))
    options = {
        "trace_funcs": [lambda state: {"rest": model.split(state.pos)[1]}],
        "display_progress": False,
    }
    start = np.concatenate([np.ravel(job.U, order="F"), job.eigenvalues, [job.intercept]])

    began = time.process_time()
    warm = sampler.sample_chains(job.warmup, 0, [start], **options)
    warmed = time.process_time()
    run = sampler.sample_chains(0, job.draws, warm.final_states, adapters=[], **options)
    seconds = time.process_time() - warmed
    steps, draws = int(run.statistics["n_step"][0].sum()), run.traces["rest"][0].tolist()
    write_chain(Chain(version("mici"), warmed - began, seconds, steps, draws))


if __name__ == "__main__":
    main()
