"""The default method."""

from replanner.allocation import Allocation
from replanner.budget import Budget, Found
from replanner.problem import Problem
from replanner.search import driver


def auto(problem: Problem, start: Allocation, budget: Budget) -> Found:
    return Found(driver.search(problem, start, budget))


def prepare() -> None:
    driver.prepare()
