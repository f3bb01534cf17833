"""The eight schools in NumPyro and in Mici. Each gives draws of mu, tau and theta, and the CPU
seconds that they took, without compiling or warm-up."""
# mypy: disable-error-code="import-not-found"

import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

Y = np.array([28.0, 8, -3, 7, -1, 1, 18, 12])
SIGMA = np.array([15.0, 10, 16, 11, 9, 11, 10, 18])


def table(mu: Any, tau: Any, z: Any) -> Array:
    return np.column_stack([mu, tau, mu[:, None] + tau[:, None] * z]).astype(float)


def numpyro_flat(seed: int, draws: int) -> tuple[Array, float]:
    """NUTS with its defaults, in one compiled loop."""
    import jax
    import numpyro
    from numpyro.distributions import HalfCauchy, Normal

    def model() -> None:
        mu, tau = numpyro.sample("mu", Normal(0, 5)), numpyro.sample("tau", HalfCauchy(5))
        z = numpyro.sample("z", Normal().expand([8]))
        numpyro.sample("y", Normal(mu + tau * z, SIGMA), obs=Y)

    kernel = numpyro.infer.NUTS(model)

    def transition(state: Any, _: None) -> Any:
        state = kernel.sample(state, (), {})
        return state, state.z

    state = kernel.init(jax.random.PRNGKey(seed), 1000, None, (), {})
    loop = jax.jit(lambda state: jax.lax.scan(transition, state, length=draws))
    state, _ = jax.block_until_ready(loop(state))
    began = time.process_time()
    _, q = jax.block_until_ready(loop(state))
    seconds = time.process_time() - began
    return table(np.array(q["mu"]), np.exp(q["tau"]), np.array(q["z"])), seconds


# A lifted state is mu / 5, log tau, z and the noise.
def potential(q: Array) -> float:
    return float((q @ q - q[1] ** 2) / 2 + np.logaddexp(0, 2 * (q[1] - np.log(5))) - q[1])


def gradient(q: Array) -> Array:
    slopes = q.copy()
    slopes[1] = np.tanh(q[1] - np.log(5))
    return slopes


def constraint(q: Array) -> Array:
    return np.asarray(5 * q[0] + np.exp(q[1]) * q[2:10] + SIGMA * q[10:] - Y)


def jacobian(q: Array) -> Array:
    tau = np.exp(q[1])
    return np.column_stack([np.full(8, 5.0), tau * q[2:10], tau * np.eye(8), np.diag(SIGMA)])


def hessian_product(q: Array) -> Any:
    def product(weights: Array) -> Array:
        result = np.zeros(18)
        result[1] = weights[:, 1] @ q[2:10] + np.trace(weights[:, 2:10])
        result[2:10] = weights[:, 1]
        return np.asarray(np.exp(q[1]) * result)

    return product


def mici_lifted(seed: int, draws: int) -> tuple[Array, float]:
    """Dynamic HMC with an adapted step, and derivatives written by hand."""
    import mici

    system = mici.systems.DenseConstrainedEuclideanMetricSystem(
        potential,
        constraint,
        dens_wrt_hausdorff=False,
        grad_neg_log_dens=gradient,
        jacob_constr=jacobian,
        mhp_constr=hessian_product,
    )
    integrator = mici.integrators.ConstrainedLeapfrogIntegrator(system)
    sampler = mici.samplers.DynamicMultinomialHMC(system, integrator, np.random.default_rng(seed))
    options = {"trace_funcs": [lambda state: {"q": state.pos}], "display_progress": False}
    warm = sampler.sample_chains(200, 0, [np.append(np.zeros(10), Y / SIGMA)], **options)
    began = time.process_time()
    q = sampler.sample_chains(0, draws, warm.final_states, adapters=[], **options).traces["q"][0]
    return table(5 * q[:, 0], np.exp(q[:, 1]), q[:, 2:10]), time.process_time() - began
