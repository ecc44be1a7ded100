"""When to plan, where the solver runs, and how a plan goes out. `planner` has the round."""
