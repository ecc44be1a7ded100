"""The SimPy simulation: replays one plan many times, or runs months of operation against a dispatcher."""
