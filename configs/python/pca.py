"""Bayesian PCA, with the number of components chosen by the evidence.

The data are six ability tests of 112 people (Smith and Stanley 1983, as in R's ability.cov).
"""

import mmhmc
import numpy as np

TESTS = ["general", "picture", "blocks", "maze", "reading", "vocab"]
PEOPLE = 112
COVARIANCE = np.array(
    [
        [24.641, 5.991, 33.520, 6.023, 20.755, 29.701],
        [5.991, 6.700, 18.137, 1.782, 4.936, 7.204],
        [33.520, 18.137, 149.831, 19.424, 31.430, 50.753],
        [6.023, 1.782, 19.424, 12.711, 4.757, 9.075],
        [20.755, 4.936, 31.430, 4.757, 52.604, 66.762],
        [29.701, 7.204, 50.753, 9.075, 66.762, 135.292],
    ]
)


def pca(components: int) -> mmhmc.Model:
    """The standardised scores are normal, with covariance U diag(signal) U' + noise I."""
    model = mmhmc.Model(f"PCA of rank {components}")
    test, sd = model.axis("test", TESTS), np.sqrt(np.diag(COVARIANCE))
    sample = model.data("correlation", COVARIANCE / np.outer(sd, sd), test)

    u = model.stiefel("U", test, components, identified=False)
    signal = model.ordered("signal", components, lower=0)
    noise = model.positive("noise")
    model.log_prior(mmhmc.exponential(signal, 0.5), mmhmc.exponential(noise, 1))

    log_det = np.log(signal + noise).sum() + (len(test) - components) * np.log(noise)
    along = (u * (sample @ u)).sum(0)
    trace = (np.trace(sample) - along @ (signal / (signal + noise))) / noise
    model.log_likelihood(-(PEOPLE - 1) / 2 * (len(test) * np.log(2 * np.pi) + log_det + trace))
    model.output("explained", u**2 @ signal / (u**2 @ signal + noise), test)
    return model


if __name__ == "__main__":
    outputs = [mmhmc.sample(pca(k), f"pca-{k}.h5") for k in range(1, 5)]
    print(mmhmc.summary(*outputs))
