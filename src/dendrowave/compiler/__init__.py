"""Compiling with numba: our decorators, the cache on disk, and waiting for the compiler."""
