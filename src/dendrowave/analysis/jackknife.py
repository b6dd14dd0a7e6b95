"""The standard error of any statistic of independent realizations.

A statistic is computed on every sample alike. Points that share their random numbers then lose the
same realization together, so the error of a difference between them is a paired one.
"""

import numpy as np

from dendrowave.model.parameters import Floats


def jackknife_samples(runs: Floats) -> Floats:
    """Along the first axis: the mean of all realizations, then the means that leave one out."""
    total, count = runs.sum(axis=0, keepdims=True), len(runs)
    if count == 1:
        return total
    return np.concatenate([total / count, (total - runs) / (count - 1)])


def jackknife_error(statistic: Floats) -> Floats:
    """Of a statistic given for each of those samples. A single realization gives NaN."""
    left_out = statistic[1:]
    if not len(left_out):
        return np.full(statistic.shape[1:], np.nan)
    return np.asarray(np.sqrt((len(left_out) - 1) * left_out.var(axis=0)))
