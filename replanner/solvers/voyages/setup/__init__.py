"""Turns a problem and an allocation into the arrays that the kernels work on, and back."""
