"""NumPyro's NUTS on a polar expansion, with its default settings and single precision."""
# mypy: disable-error-code="import-not-found"

import math
import time
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from numpyro.distributions import Normal
from numpyro.infer import NUTS, init_to_value
from peer_job import Chain, Job, read_job, write_chain


def model(job: Job) -> None:
    network = np.array(job.network)
    nodes, rank = np.shape(job.U)
    x = numpyro.sample("X", Normal().expand([nodes, rank]))
    eigenvalues = numpyro.sample("eigenvalues", Normal(0, math.sqrt(nodes)).expand([rank]))
    intercept = numpyro.sample("intercept", Normal(0, 10))
    squares, basis = jnp.linalg.eigh(x.T @ x)
    u = x @ ((basis / jnp.sqrt(squares)) @ basis.T)
    # erfc is cheaper than log_ndtr, and no pair is far enough in the tail to need that.
    pairs = np.nonzero(np.tril(network >= 0))
    eta = ((u * eigenvalues) @ u.T)[pairs] + intercept
    signs = np.where(network[pairs], -math.sqrt(0.5), math.sqrt(0.5))
    numpyro.factor("network", jnp.log(jax.scipy.special.erfc(signs * eta) / 2).sum())


def advance(kernel: NUTS, state: Any, count: int) -> tuple[Any, Any, float]:
    """The last state, the trace and the CPU time, which leaves out compilation."""

    def transition(state: Any, _: None) -> Any:
        state = kernel.sample(state, (), {})
        return state, (jnp.append(state.z["eigenvalues"], state.z["intercept"]), state.num_steps)

    loop = jax.jit(lambda state: jax.lax.scan(transition, state, length=count))
    compiled = loop.lower(state).compile()
    start = time.process_time()
    state, trace = jax.block_until_ready(compiled(state))
    return state, trace, time.process_time() - start


def main() -> None:
    job = read_job()
    # Columns of one length would give eigh equal eigenvalues, where it has no gradient.
    lengths = math.sqrt(len(job.U)) * jnp.linspace(0.95, 1.05, len(job.eigenvalues))
    start = {
        "X": jnp.array(job.U) * lengths,
        "eigenvalues": jnp.array(job.eigenvalues),
        "intercept": jnp.float32(job.intercept),
    }
    scales = np.multiply(job.scales, [math.sqrt(len(job.U)), 1, 1])
    kernel = NUTS(
        lambda: model(job),
        init_strategy=init_to_value(values=start),
        inverse_mass_matrix=jnp.array(np.repeat(scales**2, [x.size for x in start.values()])),
    )
    state = kernel.init(jax.random.PRNGKey(job.seed), job.warmup, None, (), {})
    state, _, warmup_seconds = advance(kernel, state, job.warmup)
    _, (draws, steps), seconds = advance(kernel, state, job.draws)
    write_chain(
        Chain(numpyro.__version__, warmup_seconds, seconds, int(steps.sum()), draws.tolist())
    )


if __name__ == "__main__":
    main()
