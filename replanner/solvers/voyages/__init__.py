"""The compiled search for voyages: ruin and recreate, under simulated annealing.

Each *move* takes some cargo off some trips, and perhaps changes their vessels. It then puts each order back
where it costs least, with any unplanned ones that now fit. Every change to a trip works out its start, speeds
and waits again, so the plan is feasible, and its cost exact, whenever a move is judged.

`setup` turns a problem into the arrays of `kernels`. `driver` runs one *chain* on each thread, and
`partitioning` has HiGHS choose among the voyages that the chains have found.
"""
