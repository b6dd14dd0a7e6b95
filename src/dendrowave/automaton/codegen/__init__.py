"""The kernels, as Python that emits machine code."""
