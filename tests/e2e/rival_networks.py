"""Simulated networks whose posteriors have several modes of similar mass, at rank 1."""

import numpy as np


def sparse(rng, nodes, density):
    upper = np.triu(rng.random((nodes, nodes)) < density, 1)
    return (upper | upper.T).astype(int)


def three_copies(seed=1):
    """One factor sets any two of three cliques against each other: three modes of the signature +,
    each of mass 1/3 by symmetry."""
    copy = sparse(np.random.default_rng(seed), 16, 0.1)
    copy[:7, :7] = 1 - np.eye(7, dtype=int)
    return np.kron(np.eye(3, dtype=int), copy)


def clique_or_two_sides(seed=1, size=9):
    """One factor explains a clique, with the sign +, or two sides that are all joined, with -."""
    network = sparse(np.random.default_rng(seed), 60, 0.05)
    network[:size, :size] = 1 - np.eye(size, dtype=int)
    left, right = slice(20, 20 + size), slice(40, 40 + size)
    network[left, right] = network[right, left] = 1
    return network


def config(network, **sections):
    return {"model": {"name": "eigenmodel", "rank": 1, "network": network.tolist()}, **sections}
