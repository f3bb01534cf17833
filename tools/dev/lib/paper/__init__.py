"""Remakes the experiments of Brofos and Lederman, Magnetic Manifold Hamiltonian Monte Carlo."""
