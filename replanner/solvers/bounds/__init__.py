"""Lower bounds on the cost of any plan, by Lagrangian decomposition into trips.

Two constraints are relaxed: that an order goes on at most one trip, whose multiplier is the order's *price*,
and that a trip has at most one vessel, whose multiplier is the trip's *fee*. An order's *worth* is the cost
that carrying it can save. `pricing` then bounds what a trip can gain in each of its *modes*, `vessel_paths`
finds each vessel's best sequence of modes, and `ascent` moves the multipliers.
"""
