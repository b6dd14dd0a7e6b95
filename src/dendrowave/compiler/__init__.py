"""How numba compiles and caches, and how a user waits for it."""
