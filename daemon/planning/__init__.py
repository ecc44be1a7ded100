"""When to plan, where the solver runs, and how a plan goes out. What a plan should be is the replanner's."""
