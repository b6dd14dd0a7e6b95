"""The standard error of any statistic of independent realizations."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray


def jackknife_error(statistic: Callable[[NDArray[np.intp]], float], realizations: int) -> float:
    """`statistic` gets the numbers of the realizations to use. A single one gives NaN."""
    if realizations < 2:
        return np.nan
    every = np.arange(realizations)
    samples = [statistic(np.delete(every, left_out)) for left_out in every]
    return float(np.sqrt((realizations - 1) * np.var(samples)))
