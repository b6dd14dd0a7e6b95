"""The settings of `frequency_response`. The planner reads them, so this imports nothing heavy."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dendrowave.model.parameters import Floats, checked_values
from dendrowave.model.run import Run
from dendrowave.model.settings import MODEL, REQUIRED, Range, Setting, many_runs, select_settings
from dendrowave.model.trees import CayleyTree, Tree
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.limits import MAX_STEPS

# At a period of 2 steps, the sine is 0 in every step.
_PERIOD = Range(math.nextafter(2, 3), MAX_STEPS, f"a number of steps above 2, up to {MAX_STEPS:,}")
_DEPTH = Range(math.ulp(0), 1, "a number above 0 and at most 1")


def _checked_periods(name: str, given: Any) -> Floats:
    return checked_values(name, given, _PERIOD)


def _checked_depth(name: str, given: Any) -> float:
    if np.ndim(depth := checked_values(name, given, _DEPTH)):
        raise invalid_argument(name, given, "a single number")
    return float(depth)


FREQUENCY_SETTINGS = select_settings(
    *MODEL,
    "burn_in",
    "seed",
    "threads",
    "start",
    period=Setting(REQUIRED, _checked_periods, "period of the sinusoid", "ms"),
    depth=Setting(0.5, _checked_depth, "amplitude of the sinusoid, as a share of h"),
    steps=2500,
    realizations=many_runs("trials")["realizations"]._replace(default=4096),
)


def measured_steps(period: float, steps: int) -> int:
    """Round `steps` up to a whole number of periods."""
    return round(math.ceil(steps / period) * period)


def simulated_steps(periods: ArrayLike, steps: int, burn_in: int) -> int:
    """The steps of one trial at each of the periods, in all. Points with h = 0 simulate nothing."""
    return sum(burn_in + measured_steps(period, steps) for period in np.ravel(periods).tolist())


def check_weak_limit(tree: Tree, run: Run) -> None:
    """Raise if the run asks for the limit h -> 0 where that has no formula."""
    if not (run["h"] == 0).any():
        return
    if (p_delta := run["p_delta"].min()) < 1:
        raise ValueError(
            f"h=0 asks for the exact weak limit, which lasting spikes (p_delta={p_delta:g}) do not "
            "have, since their waves can turn back. Use p_delta=1, or a small h above 0"
        )
    if isinstance(tree, CayleyTree) and math.isinf(tree.G):
        growth = tree.k * run["p_lambda"].max() * np.exp(run["a"].max())
        if growth >= 1:
            raise ValueError(
                f"the infinite tree has no weak limit at k p_lambda exp(a) = {growth:.3g}, since "
                "from 1 on most waves come from infinitely far. Use a finite G"
            )
