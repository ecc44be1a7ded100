"""The solution methods. Each is a function of a problem, a feasible start and a budget."""
