"""What the paper fixes: its sizes, its parameters, and the experiments that they make."""

import math
from typing import NamedTuple

PREFIX = "paper_"
STEPS, REALIZATIONS = 10_000, 5
MAIN_G = 10
SIZES = (5, 10, 15, 20)
COUPLINGS = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)
GRADIENTS = (0.0, 0.1, 0.3, 0.5, 0.7, 0.9)
BETAS = (0.0, 0.25, 0.5, 0.75, 1.0)
USUAL = {"beta": 1.0, "a": 0.0, "p_delta": 1.0, "p_gamma": 0.5}
LASTING_P_DELTA = 0.5  # at which the extensions look closely at spikes that last
# Fig. 6d, by method: p_lambda, and h per unit of light intensity I.
RETINA = {"simulation": (0.58, 0.37), "ew": (0.59, 0.4)}


class Design(NamedTuple):
    """What the figures and claims need one of the paper's experiments to hold."""

    sizes: tuple[float, ...]
    methods: tuple[str, ...]
    swept: tuple[str, ...]  # the parameters that are lists, apart from h
    fixed: dict[str, float]  # the single values that differ from USUAL
    has_ranges: bool = True  # whether a figure reads its dynamic ranges
    resolve: str = "root"
    start: str = "rest"

    @property
    def scalars(self) -> dict[str, float]:
        """The value of each parameter that is not swept."""
        return {
            name: value for name, value in (USUAL | self.fixed).items() if name not in self.swept
        }


EXPERIMENTS = {
    "paper_sizes": Design(
        SIZES, ("simulation", "1s", "ew", "pair", "pair_cause"), ("p_lambda",), {}
    ),
    "paper_coupling": Design((MAIN_G,), ("1s", "ew"), ("p_lambda",), {}),
    "paper_infinite": Design((math.inf,), ("1s", "2s"), ("p_lambda",), {}),
    "paper_gradient": Design((MAIN_G,), ("simulation", "ew"), ("a",), {"p_lambda": 0.8}, False),
    "paper_retina": Design((15,), ("simulation", "ew"), ("p_lambda",), {}, False),
    "paper_beta": Design((MAIN_G,), ("simulation", "ew"), ("p_lambda", "beta"), {}),
    "paper_orders": Design((MAIN_G,), ("ew",), ("p_lambda",), {}, False),
    "paper_lasting": Design(
        (MAIN_G,), ("simulation", "1s", "pair"), ("p_lambda",), {"p_delta": 0.5}, False
    ),
    "paper_lasting_infinite": Design((math.inf,), ("2s",), ("p_lambda",), {"p_delta": 0.5}, False),
    "paper_phases": Design((7, MAIN_G, 13), (), ("p_lambda", "p_delta"), {}, False),
    "paper_transition": Design(
        (MAIN_G,), ("simulation", "pair"), ("p_lambda",), {"p_delta": 0.5}, start="random"
    ),
    "paper_smooth": Design(SIZES, ("ew",), ("p_lambda", "beta"), {}),
    "paper_peak": Design((MAIN_G, 15), ("simulation",), ("p_lambda",), {}),
    "paper_peak_theory": Design(SIZES[1:], ("pair_cause",), ("p_lambda",), {}),
    "paper_causes": Design((MAIN_G,), ("simulation", "ew"), ("p_lambda",), {}, False, "generation"),
}
THRESHOLDS = "checks/thresholds"
