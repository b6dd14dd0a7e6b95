"""The remark that lasting spikes should behave as the contact process does on trees.

That process is known for two things there: it has two distinct thresholds, and at the first it
spreads as a critical branching process, whose chance to reach generation g falls as 1/g.
"""

import numpy as np
import xarray as xr

from dendrowave.analysis.jackknife import jackknife_samples
from dendrowave.paper.claims.claim import Claim, Statement
from dendrowave.paper.claims.criteria import EQUALS, at_most
from dendrowave.paper.claims.evidence import Evidence, Measured, NotTestableError, only, smallest

_GENERATIONS = [4, 8, 16]  # each twice the last, and short of the tips
_LEAST_DEPTH = 20


def _gap_between_thresholds(run: Evidence) -> Measured:
    survey = run.of_kind("two_thresholds")[0]
    couplings = survey["p_lambda_c"]
    ratio = couplings.sel(threshold="second") / couplings.sel(threshold="first")
    error = ratio * ((survey["p_lambda_c_error"] / couplings) ** 2).sum("threshold") ** 0.5
    return smallest((ratio - 1).assign_coords(error=error))


def _reach_exponent(run: Evidence) -> Measured:
    """If 1/chance is a + b g**exponent, its increase over each doubling of g gives the exponent."""
    chance = run.of_kind("two_thresholds")[0]["reach_chance"].transpose("group", "generation")
    if chance.sizes["generation"] <= _LEAST_DEPTH:
        raise NotTestableError(f"It takes avalanches in a tree of G = {_LEAST_DEPTH}.")
    inner, outer = np.diff(1 / jackknife_samples(chance.to_numpy()[:, _GENERATIONS])).T
    exponent = xr.DataArray(np.log2(outer / inner), dims="sample")
    return only(abs(exponent - 1))._replace(note=f"Exponent: {exponent[0]:.3f}.")


STATEMENTS = [
    Statement(
        "contact_process",
        "Sec. III C",
        "universality class is expected to coincide with that of the contact process on trees",
        "With p_delta < 1, the transition is like that of the contact process on trees.",
        [
            Claim(
                "two_thresholds",
                "smallest relative gap between the two thresholds, over p_delta",
                EQUALS.denied(),
                _gap_between_thresholds,
            ),
            Claim(
                "reach_exponent",
                "distance from 1 of the exponent with which the chance to reach a generation "
                "falls, at the first threshold",
                at_most(0.1, 0.25),  # directed percolation on a chain is 0.75 away
                _reach_exponent,
            ),
        ],
    )
]
