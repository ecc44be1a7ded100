"""Compares each kind of fact with the state. A table that lags behind events must not undo them."""
