"""Compares draws with exact values, by means of batches and without the program's own analysis."""

import h5py
import numpy as np

BATCHES = 50
# About a thousand means are compared, each with 49 degrees of freedom in its error. A sound sampler
# exceeds this somewhere for fewer than 1 seed in 100.
LIMIT = 5.0


def read(path, name):
    with h5py.File(path) as file:
        return file[name][:]


def draws_of(path, variable):
    """A row for each draw, chain after chain."""
    values = read(path, f"posterior/{variable}")
    return values.reshape(values.shape[0] * values.shape[1], -1)


def assert_mean(values, expected, expected_error=0.0, precision=0.06):
    """`precision` bounds the error as a share of the sd, so that a stuck chain cannot pass."""
    values = values.reshape(len(values), -1)
    batches = values.reshape(BATCHES, -1, values.shape[1]).mean(axis=1)
    error = batches.std(axis=0, ddof=1) / np.sqrt(BATCHES)
    rounding = 1e-12
    assert np.all(error <= precision * values.std(axis=0) + rounding), error / values.std(axis=0)
    allowed = np.hypot(error, np.ravel(expected_error)) + rounding
    scores = (values.mean(axis=0) - np.ravel(expected)) / allowed
    assert np.all(np.abs(scores) < LIMIT), scores


def assert_evidence(summary, expected, expected_error=0.0):
    tempering = summary["tempering"]
    assert tempering["log_evidence"] is not None, summary["warnings"]
    assert tempering["log_evidence_se"] < 0.1
    allowed = 4 * np.hypot(tempering["log_evidence_se"], expected_error) + 1e-9
    assert abs(tempering["log_evidence"] - expected) < allowed, tempering
