"""Reads, builds and runs Pd patches, for the scripts, the tests and the benchmarks."""
