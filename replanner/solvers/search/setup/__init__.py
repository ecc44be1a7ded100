"""Turns a problem into the arrays that the kernels search on. Nothing here is compiled."""
