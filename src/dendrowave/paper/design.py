"""What the paper fixes: its sizes and parameters, and which experiments each figure reads."""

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
# Fig. 6d, by method: p_lambda, and h per unit of light intensity I.
RETINA = {"simulation": (0.58, 0.37), "ew": (0.59, 0.4)}


class Design(NamedTuple):
    sizes: tuple[float, ...]
    methods: tuple[str, ...]
    swept: tuple[str, ...]  # beside h
    fixed: dict[str, float]  # where they differ from USUAL

    @property
    def scalars(self) -> dict[str, float]:
        return {
            name: value for name, value in (USUAL | self.fixed).items() if name not in self.swept
        }


EXPERIMENTS = {
    "paper_sizes": Design(
        SIZES, ("simulation", "1s", "ew", "pair", "pair_cause"), ("p_lambda",), {}
    ),
    "paper_coupling": Design((MAIN_G,), ("1s", "ew"), ("p_lambda",), {}),
    "paper_infinite": Design((math.inf,), ("1s", "2s"), ("p_lambda",), {}),
    "paper_gradient": Design((MAIN_G,), ("simulation", "ew"), ("a",), {"p_lambda": 0.8}),
    "paper_retina": Design((15,), ("simulation", "ew"), ("p_lambda",), {}),
    "paper_beta": Design((MAIN_G,), ("simulation", "ew"), ("p_lambda", "beta"), {}),
    "paper_orders": Design((MAIN_G,), ("ew",), ("p_lambda",), {}),
    "paper_lasting": Design(
        (MAIN_G,), ("simulation", "1s", "pair"), ("p_lambda",), {"p_delta": 0.5}
    ),
    "paper_lasting_infinite": Design((math.inf,), ("2s",), ("p_lambda",), {"p_delta": 0.5}),
}


class Figure(NamedTuple):
    module: str  # in dendrowave.plots
    reads: tuple[str, ...] = ()  # datasets, as "folder/name"

    @property
    def experiments(self) -> list[str]:
        folders = (key.partition("/")[0] for key in self.reads)
        return [folder for folder in dict.fromkeys(folders) if folder in EXPERIMENTS]


def _curves(experiment: str, *methods: str) -> tuple[str, ...]:
    name = PREFIX + experiment
    return tuple(f"{name}/{method}" for method in methods or EXPERIMENTS[name].methods)


def _ranges(experiment: str, *methods: str) -> tuple[str, ...]:
    return tuple(f"{key}_dynamic_range" for key in _curves(experiment, *methods))


THRESHOLDS = "checks/thresholds"
FIGURES = {
    "fig1": Figure("model"),
    "fig2": Figure(
        "typical_response",
        _curves("sizes", "simulation", "1s", "ew")
        + _curves("infinite", "2s")
        + _ranges("sizes", "simulation"),
    ),
    "fig3": Figure(
        "cluster_approximations",
        (
            *_curves("sizes", "simulation", "1s"),
            *_curves("coupling"),
            *_curves("infinite"),
            THRESHOLDS,
        ),
    ),
    "fig4": Figure("pair_scheme"),
    "fig5": Figure("wave_scheme"),
    "fig6": Figure(
        "wave_responses",
        _curves("sizes", "simulation", "ew") + _curves("gradient") + _curves("retina"),
    ),
    "fig7": Figure(
        "dynamic_ranges",
        _ranges("sizes", "simulation", "ew")
        + _ranges("coupling", "1s")
        + _ranges("infinite", "2s")
        + _ranges("beta"),
    ),
    "fig8": Figure("priority_orders", _curves("sizes", "simulation") + _curves("orders")),
    "extension_errors": Figure(
        "theory_errors",
        _curves("sizes") + _ranges("sizes") + _curves("infinite", "2s") + _ranges("infinite", "2s"),
    ),
    "extension_lasting_spikes": Figure(
        "lasting_spikes", _curves("lasting") + _curves("lasting_infinite")
    ),
}
