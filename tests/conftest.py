import gc

gc.set_threshold(100_000)  # numba compiles faster
