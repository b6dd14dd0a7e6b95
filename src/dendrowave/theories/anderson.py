"""Anderson's acceleration of a fixed-point iteration on probabilities.

scipy's is not used because the steps and the residuals need different scales here: steps are taken
in logarithms, which keeps the smallest probabilities positive, while the residual that chooses
them must not be swayed by the states that hardly ever occur.
"""

from collections.abc import Callable

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.theories.classes import Indices

DEPTH = 20  # the past steps that are combined
SMALLEST = 1e-300

_MAX_STEPS = 100
_ROUGH_TOLERANCE = 1e-6
_RIDGE = 1e-13
_LONGEST_JUMP = 2.0  # in the logarithm


def accelerate(
    improve: Callable[[Floats], Floats], x: Floats, sizes: Indices, tolerance: float
) -> tuple[Floats, Floats] | None:
    """Return the x that `improve` leaves as it is, and the rates that it gives there, if found.

    `improve` works in place. x is a row of groups of the given sizes, each with its own scale.
    """

    def totals(values: Floats) -> Floats:
        return np.repeat(np.add.reduceat(values, sizes.cumsum() - sizes), sizes)

    # Changes from step to step. einsum, unlike BLAS, keeps to the one core that a job has.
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
        # Rounding can keep x astir in ways that no rate depends on.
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
