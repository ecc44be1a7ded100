"""Sparse matrices that sum or difference a vector, so that each family of constraints is one expression."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from replanner.solvers.milp.highs import Indices


def totals(groups: Indices, count: int, weights: ArrayLike = 1.0) -> sparse.csr_array:
    """Row g of `totals(...) @ x` is the weighted sum of those `x[i]` whose `groups[i]` is g."""
    entries = np.broadcast_to(np.asarray(weights, dtype=float), groups.shape)
    return sparse.csr_array((entries, (groups, np.arange(len(groups)))), shape=(count, len(groups)))


def picks(indices: Indices, count: int) -> sparse.csc_array:
    """`picks(...) @ x` is `x[indices]`, which cvxpy compiles faster in this form."""
    return totals(indices, count).T


def differences(groups: Indices) -> sparse.csr_array:
    """Row i of the product with x is `x[i] - x[i - 1]`, or `x[i]` where a run of equal `groups` begins."""
    size = len(groups)
    every, later = np.arange(size), np.flatnonzero(groups[1:] == groups[:-1]) + 1
    entries = np.concatenate([np.ones(size), -np.ones(len(later))])
    places = np.concatenate([every, later]), np.concatenate([every, later - 1])
    return sparse.csr_array((entries, places), shape=(size, size))
