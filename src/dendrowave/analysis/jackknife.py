"""Jackknife standard errors of any statistic of independent realizations.

Compute the statistic on each of the `jackknife_samples`, and pass the results to `jackknife_error`.
A sample leaves out the same realization at every point. So if points share their random numbers,
the error of a difference between them is that of a paired comparison.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.parameters import Floats

_MOST_GROUPS = 128  # with these, an error is itself known to about 6%


def jackknife_samples(runs: Floats) -> Floats:
    """Along the first axis: the mean of all realizations, then the means that leave one out."""
    total, count = runs.sum(axis=0, keepdims=True), len(runs)
    if count == 1:
        return total
    return np.concatenate([total / count, (total - runs) / (count - 1)])


def jackknife_error(statistic: Floats) -> Floats:
    """The standard error of a statistic, from its value on each sample. NaN for one realization."""
    left_out = statistic[1:]
    if not len(left_out):
        return np.full(statistic.shape[1:], np.nan)
    return np.asarray(np.sqrt((len(left_out) - 1) * left_out.var(axis=0)))


def grouped_samples(runs: NDArray[Any]) -> Floats:
    """Like `jackknife_samples`, but leaving out groups of realizations, so that they stay few."""
    groups = np.array_split(runs, min(_MOST_GROUPS, len(runs)))
    sums = np.array([group.sum(axis=0, dtype=float) for group in groups])
    sizes = np.array([len(group) for group in groups], float).reshape(-1, *[1] * (runs.ndim - 1))
    return jackknife_samples(sums) / jackknife_samples(sizes)


def widened_samples(samples: Floats) -> Floats:
    """Move jackknife samples apart until they scatter as repeats of the whole experiment would.

    The jackknife looks only at tiny changes, so it fails for a statistic that can jump, such as the
    first crossing of a noisy curve. Compute that on these samples, and pass it to `scatter_error`.
    """
    return np.asarray(samples[0] + (samples - samples[0]) * np.sqrt(max(len(samples) - 2, 0)))


def scatter_error(statistic: Floats) -> Floats:
    """The standard error of a statistic, from its finite values on the `widened_samples`."""
    others = np.ma.masked_invalid(statistic[1:])
    is_known = np.isfinite(statistic[0]) & (others.count(axis=0) > 1)
    if not is_known.any():
        return np.full(statistic.shape[1:], np.nan)
    return np.where(is_known, np.ma.filled(others.std(axis=0), np.nan), np.nan)
