"""How kernels are compiled with numba, and the data that they can be given."""
