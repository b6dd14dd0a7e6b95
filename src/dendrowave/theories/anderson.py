"""Anderson's acceleration of a fixed-point iteration on probabilities.

Each new guess is the combination of recent iterates whose residuals cancel best. scipy's version
is not used because two scales are needed here. Steps are taken in logarithms, which keeps tiny
probabilities positive. Residuals are measured in square roots, so that very rare states do not
dominate them.
"""

from collections.abc import Callable

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.theories.classes import Indices

DEPTH = 20  # how many past steps are combined into a new guess
SMALLEST = 1e-300

_MAX_STEPS = 100
_ROUGH_TOLERANCE = 1e-6
_RIDGE = 1e-13
_LONGEST_JUMP = 2.0  # the most that one step may change the logarithm of a probability


def accelerate(
    improve: Callable[[Floats], Floats], x: Floats, sizes: Indices, tolerance: float
) -> tuple[Floats, Floats] | None:
    """Return the fixed point x of `improve` and the firing rates there, or None on failure.

    `improve` updates x in place and returns the rates. x is a flat array made of consecutive groups
    with the given `sizes`. Each residual is measured relative to the total of its group.
    """

    def totals(values: Floats) -> Floats:
        return np.repeat(np.add.reduceat(values, sizes.cumsum() - sizes), sizes)

    # How the image and the residual changed in each of the last DEPTH steps, as ring buffers.
    # They are multiplied with einsum, because BLAS would use more cores than the job was given.
    d_image, d_residual = np.empty((2, DEPTH, x.size))
    overlaps = np.zeros((DEPTH, DEPTH))
    x = np.maximum(x, SMALLEST)
    last_image = last_residual = last_rates = np.zeros(1)
    calm_steps = 0
    for step in range(_MAX_STEPS):
        y = x.copy()
        rates = improve(y)
        np.maximum(y, SMALLEST, out=y)
        scale = np.sqrt(totals(x + y))
        image, residual = np.log(y), (np.sqrt(y) - np.sqrt(x)) / scale
        error = np.abs(residual).max()
        if not np.isfinite(error):
            break
        # Rounding can keep x changing although the rates have converged. Then ask less of x.
        is_calm = (np.abs(rates - last_rates) <= tolerance * rates).all()
        calm_steps = calm_steps + 1 if is_calm else 0
        if error < (_ROUGH_TOLERANCE if calm_steps >= 2 else tolerance):
            return y, rates
        x = y
        if step:
            new, kept = (step - 1) % DEPTH, min(step, DEPTH)
            change = residual - last_residual
            length = np.sqrt(np.square(change).sum()) + SMALLEST
            d_residual[new], d_image[new] = change / length, (image - last_image) / length
            past = d_residual[:kept]
            overlaps[new, :kept] = overlaps[:kept, new] = np.einsum("ij,j", past, past[new])
            normal = overlaps[:kept, :kept] + _RIDGE * np.eye(kept)
            weights = np.linalg.solve(normal, np.einsum("ij,j", past, residual))
            jump = np.einsum("i,ij", weights, d_image[:kept])
            jump /= max(1, np.abs(jump * np.sqrt(y / totals(y))).max())
            x = np.exp(image - np.clip(jump, -_LONGEST_JUMP, _LONGEST_JUMP))
        last_image, last_residual, last_rates = image, residual, rates
    return None
