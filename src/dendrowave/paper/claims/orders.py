"""Statements on the priority order of EW's components."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from dendrowave.paper.claims.claim import Claim, Statement
from dendrowave.paper.claims.criteria import FAIR_RATE, SAME_RANGE, SAME_RATE
from dendrowave.paper.claims.evidence import COUPLINGS, Evidence, Measured, largest, smallest

# Orders at the same index differ only in that B and C are swapped.
_B_FIRST, _C_FIRST = ["ABC", "BAC", "BCA"], ["ACB", "CAB", "CBA"]
_WHERE: dict[str, Any] = {"G": 10, "p_lambda": COUPLINGS, "order": _B_FIRST + _C_FIRST}


def _spread(values: xr.DataArray) -> Measured:
    return largest(values.max("order") - values.min("order"))


def _F(run: Evidence) -> xr.DataArray:
    return run.F("orders", "ew", **_WHERE)


def _place_of_A(run: Evidence) -> Measured:
    return max(_spread(_F(run).sel(order=row)) for row in (_B_FIRST, _C_FIRST))


def _backward_first_lowers_F(run: Evidence) -> Measured:
    F = _F(run).sel(p_lambda=[0.8, 1])
    drop = F.sel(order=_B_FIRST) - F.sel(order=_C_FIRST).drop_vars("order")
    points = ["h", "p_lambda"]
    return smallest(drop.max(points) + drop.min(points).clip(max=0))


def _spread_of_range(name: str, run: Evidence) -> Measured:
    values = run.delta("orders", "ew", name, **_WHERE)
    return _spread(values if name == "delta" else 10 * np.log10(values))


_PLACE = "Fig. 8, Appendix C"
STATEMENTS = [
    Statement(
        "order_C_first",
        _PLACE,
        "switching the order of 1B and 1C ... present a lower firing rate",
        "At strong coupling, putting C before B lowers F.",
        [
            Claim(
                "order_C_first",
                "largest drop of F less its largest rise, at p_lambda = 0.8 and 1",
                SAME_RATE.exceeded(),
                _backward_first_lowers_F,
            )
        ],
    ),
    Statement(
        "order_of_A",
        _PLACE,
        "virtually the same irrespective of the order in which 1A appears",
        "F is virtually the same wherever A stands in the priority order.",
        [Claim("order_of_A", "largest spread of F", SAME_RATE, _place_of_A)],
    ),
    Statement(
        "order_minor",
        _PLACE,
        "only minor differences can be found",
        "The priority order makes only minor differences to F.",
        [Claim("order_minor", "largest spread of F", FAIR_RATE, lambda run: _spread(_F(run)))],
    ),
    Statement(
        "order_delta",
        _PLACE,
        "do not affect the localization ... the dynamic range remains unchanged",
        "The priority order leaves h10, h90 and the dynamic range unchanged.",
        [
            Claim(
                f"order_{name}",
                f"largest spread of {name}",
                SAME_RANGE,
                partial(_spread_of_range, name),
            )
            for name in ("delta", "h10", "h90")
        ],
    ),
]
