"""Real servers, fault injection and the verifier, for the tests and the benchmarks."""
