"""Calls the kernels: divides a run into steps, tiles and threads, and gathers the results."""
