"""The two ways to build a first plan. Both give each trip in turn a random free vessel."""

from itertools import takewhile
from random import Random

from replanner.budget import Budget
from replanner.draft import Draft
from replanner.methods.alns.loading import dispatch, shuffled, unplanned
from replanner.problem import Order


def greedy_start(draft: Draft, rng: Random, budget: Budget) -> None:
    """Algorithm 4: smallest orders first."""
    _construct(draft, sorted(unplanned(draft), key=lambda order: order.quantity), rng, budget)


def random_start(draft: Draft, rng: Random, budget: Budget) -> None:
    """Algorithm 5: orders at random."""
    _construct(draft, shuffled(unplanned(draft), rng), rng, budget)


def _construct(draft: Draft, orders: list[Order], rng: Random, budget: Budget) -> None:
    dispatch(draft, takewhile(lambda _trip: not budget.spent, draft.problem.schedule), orders, rng.choice)
