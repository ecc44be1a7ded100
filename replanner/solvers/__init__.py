"""The methods that find a plan. Each is a function of a problem, a feasible start and a budget."""
