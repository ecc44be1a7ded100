"""How kernels are compiled with numba, the data that they can be given, and the kernels that all share."""
