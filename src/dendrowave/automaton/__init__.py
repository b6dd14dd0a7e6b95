"""The stochastic automaton: a bit-parallel kernel and its plain twin."""
