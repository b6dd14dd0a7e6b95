"""One end of an edge in the pair approximations, while its partner is not active.

Its distribution, `law`, is an array [phase, cause, age - 1]. The phase is quiescent, active or
refractory, and the age is the steps since it was last active; the active phase uses only index 0.
Cause 1 means that the partner caused its last spike; `pair` has cause 0 only.
`hazard[cause, age - 1]` is the chance that anything but the partner excites it, if it is quiescent.
"""

from typing import NamedTuple

import numpy as np

from dendrowave.compiler.jit import helper
from dendrowave.model.parameters import ACTIVE, QUIESCENT, REFRACTORY, Floats
from dendrowave.theories.chances import either


class Rules(NamedTuple):
    forward: float
    backward: float
    p_delta: float
    p_gamma: float
    wait: int = 0  # how many of its first ages a site cannot recover at; fewer than all ages


@helper
def recovery(rules: Rules, age: int) -> float:
    return rules.p_gamma if age >= rules.wait else 0.0


@helper
def after_a_spike(hazard: Floats, rules: Rules) -> Floats:
    """The chance of reaching each age without another spike, in each phase."""
    causes, memory = hazard.shape
    law = np.zeros((3, causes, memory))
    for cause in range(causes):
        R, Q = 1.0, 0.0
        for age in range(memory):
            law[REFRACTORY, cause, age], law[QUIESCENT, cause, age] = R, Q
            p_gamma = recovery(rules, age)
            R, Q = R * (1 - p_gamma), Q * (1 - hazard[cause, age]) + R * p_gamma
    return law


@helper
def add_step(law: Floats, share: float, hazard: Floats, rules: Rules, later: Floats) -> float:
    """Advance `share` of the inactive states by a step, adding to `later`. Return what fires."""
    causes, memory = hazard.shape
    fires = 0.0
    for cause in range(causes):
        for age in range(memory):
            R, Q = share * law[REFRACTORY, cause, age], share * law[QUIESCENT, cause, age]
            older, p_gamma = min(age + 1, memory - 1), recovery(rules, age)
            later[REFRACTORY, cause, older] += R * (1 - p_gamma)
            later[QUIESCENT, cause, older] += Q * (1 - hazard[cause, age]) + R * p_gamma
            fires += Q * hazard[cause, age]
    return fires


@helper
def wait_for_partner(
    law: Floats, hazard: Floats, rules: Rules, leaves: float, leaves_if_active: float
) -> None:
    """Replace `law`, the chance to enter each state, by the expected time spent in each.

    Time is counted until the partner changes its state. It does so with the chance `leaves` in each
    step, or `leaves_if_active` while this end is active.
    """
    memory = hazard.shape[1]
    cycle = np.zeros((3, 1, memory))
    cycle[ACTIVE, 0, 0] = 1
    _, cycle_is_last = _until_next_spike(cycle, hazard, rules, leaves, leaves_if_active)
    fires, _ = _until_next_spike(law, hazard, rules, leaves, leaves_if_active)
    cycles = fires / cycle_is_last  # a geometric series of further spikes
    for phase in range(3):
        for age in range(memory):
            law[phase, 0, age] += cycles * cycle[phase, 0, age]


@helper
def _until_next_spike(
    law: Floats, hazard: Floats, rules: Rules, leaves: float, leaves_if_active: float
) -> tuple[float, float]:
    """Like `wait_for_partner`, but also stop counting when this end fires again.

    Returns the chance of stopping at such a spike, and that of stopping as the partner changes.
    """
    _, causes, memory = law.shape
    stays, p_delta = 1 - leaves, rules.p_delta
    fires = left = 0.0
    for cause in range(causes):
        law[ACTIVE, cause, 0] /= either(p_delta, leaves_if_active)
        left += law[ACTIVE, cause, 0] * leaves_if_active
        R, Q = law[ACTIVE, cause, 0] * p_delta * (1 - leaves_if_active), 0.0
        for age in range(memory):
            H, p_gamma = hazard[cause, age], recovery(rules, age)
            R, Q = R + law[REFRACTORY, cause, age], Q + law[QUIESCENT, cause, age]
            if age == memory - 1:
                R /= either(p_gamma, leaves)
                Q = (Q + R * stays * p_gamma) / either(H, leaves)
            law[REFRACTORY, cause, age], law[QUIESCENT, cause, age] = R, Q
            fires += Q * stays * H
            left += (R + Q) * leaves
            R, Q = R * (stays * (1 - p_gamma)), Q * (stays * (1 - H)) + R * (stays * p_gamma)
    return fires, left
