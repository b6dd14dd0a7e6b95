"""The simulation kernels, written as Python that generates machine code through LLVM."""
