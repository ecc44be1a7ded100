"""The knapsack recursion, on a stack of rows: each row allows one more order than the row below."""

from typing import NamedTuple

import numpy as np

from replanner.solvers.bounds.relaxation import Flags, Floats, Integers
from replanner.solvers.compiling.kernels import kernel


class KnapsackStack(NamedTuple):
    best: Floats
    """By row and space: the most that the orders up to that row gain in that space."""
    order: Integers
    """By row: the order that it adds."""
    space: Integers
    """By row: what that order takes."""


def empty_stack(rows: int, width: int) -> KnapsackStack:
    return KnapsackStack(np.zeros((rows, width)), np.zeros(rows, np.int32), np.zeros(rows, np.int32))


@kernel
def push(stack: KnapsackStack, top: int, order: int, space: int, gain: float, least: int, most: int) -> int:
    """Add a row on `top`, filled in for the spaces from `least` to `most`, and return it."""
    below, row = stack.best[top], stack.best[top + 1]
    stack.order[top + 1], stack.space[top + 1] = order, space
    least = max(least, 0)
    fits = min(max(least, space), most + 1)
    copy(below[least:fits], row[least:fits])
    # Slices indexed from 0 let the compiler use vector instructions.
    without, beside, best = below[fits:], below[max(fits - space, 0) :], row[fits:]
    for index in range(most + 1 - fits):
        taken = beside[index] + gain
        best[index] = taken if taken > without[index] else without[index]
    return top + 1


@kernel
def trace(stack: KnapsackStack, bottom: int, top: int, space: int, taken: Flags) -> int:
    """Mark the orders above `bottom` that give the best gain in `space`, and return the space left."""
    for row in range(top, bottom, -1):
        if stack.best[row, space] > stack.best[row - 1, space]:
            taken[stack.order[row]] = True
            space -= stack.space[row]
    return space


@kernel
def copy(source: Floats, target: Floats) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@kernel
def fill(target: Floats, amount: float) -> None:
    for index in range(len(target)):
        target[index] = amount
