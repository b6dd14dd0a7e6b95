"""Simulations of the automaton: fast kernels, and a plain reference that gives the same bits."""
