"""Statements on whether activity can sustain itself, in the automaton and in EW."""

import numpy as np
import xarray as xr

from dendrowave.paper.claims.claim import Claim, Statement
from dendrowave.paper.claims.criteria import FAIR_RATE, at_most
from dendrowave.paper.claims.evidence import Evidence, Measured, NotTestableError, only


def _lifetimes(run: Evidence) -> list[xr.DataArray]:
    by_tree = [runs["lifetime"] for runs in run.of_kind("extinction") if runs["G"] > 0]
    if not by_tree:
        raise NotTestableError("It takes a tree of more than one site.")
    return sorted(by_tree, key=lambda steps: steps["G"].item())


def _survivors(run: Evidence) -> Measured:
    by_tree = _lifetimes(run)
    steps = np.concatenate([np.ravel(lifetimes) for lifetimes in by_tree])
    note = f"Of {steps.size} runs, up to G = {by_tree[-1]['G']:g}."
    return Measured(float(np.isinf(steps).sum()), note)


def _extinction_time(run: Evidence) -> Measured:
    longest = {steps["G"].item(): steps.max().item() for steps in _lifetimes(run)}
    note = ", ".join(f"{steps:g} steps at G = {G:g}" for G, steps in longest.items())
    return Measured(max(steps / G for G, steps in longest.items()), f"{note}.")


def _waves_fall_silent(run: Evidence) -> Measured:
    run.F("coupling", "ew", p_lambda=1)  # raises unless the run includes p_lambda = 1
    return Measured(run.F("coupling", "ew", G=10, h=0).max().item())


def _lasting_spikes_sustain(run: Evidence) -> Measured:
    return only(run.F("lasting", "simulation", G=10, p_lambda=1, h=1e-6))


STATEMENTS = [
    Statement(
        "no_sustained_activity",
        "Sec. III B",
        "self-sustained activity cannot exist",
        "The automaton cannot sustain activity by itself.",
        [
            Claim(
                "no_sustained_activity",
                "runs still active after ten diameters",
                at_most(0, 0, "runs"),
                _survivors,
            )
        ],
    ),
    Statement(
        "extinction_time",
        "Sec. III C",
        "in a few time steps ... goes to an absorbing state",
        "Without a stimulus, activity dies out in O(G) steps.",
        [
            Claim(
                "extinction_time",
                "longest lifetime over G",
                at_most(3, 10, "steps"),
                _extinction_time,
            )
        ],
    ),
    Statement(
        "lasting_spikes",
        "Sec. III C",
        "an active state is allowed to occur",
        "With p_delta < 1, an active state can occur.",
        [
            Claim(
                "lasting_spikes",
                "F at h = 1e-6 kHz, p_lambda = 1, p_delta = 0.5",
                FAIR_RATE.denied(),  # F must differ clearly from 0
                _lasting_spikes_sustain,
            )
        ],
    ),
    Statement(
        "ew_no_transition",
        "Fig. 3a, Sec. III D",
        "the EW equations eliminate the phase transition",
        "EW has no spurious transition.",
        [
            Claim(
                "ew_no_transition",
                "largest F at h = 0, started active",
                at_most(1e-12, 1e-12, "kHz"),
                _waves_fall_silent,
            )
        ],
    ),
]
