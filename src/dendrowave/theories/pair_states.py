"""The states of one end of an edge in the pair approximations, and the moves between them."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.parameters import ACTIVE, QUIESCENT, REFRACTORY

Numbers = NDArray[np.uint64]  # unsigned, which spares numba's checks for negative indices

# A phase goes on, or ends, or ends because the partner excites the site.
GOES_ON, ENDS, IS_EXCITED = 0, 1, 2


class SiteStates(NamedTuple):
    phase: Numbers
    successor: Numbers  # [state, move]
    caused: Numbers  # the same state, but with the partner as the cause of the last spike
    spikes: int  # the active states come first, and the rest follow by age
    with_spike: Numbers  # [turn, end]: the pairs of states with an active end, in solving order


def site_states(memory: int, remembers_cause: bool) -> SiteStates:
    causes = (False, True) if remembers_cause else (False,)
    aged = product(range(1, memory + 1), (REFRACTORY, QUIESCENT), causes)
    states = [(0, ACTIVE, by_partner) for by_partner in causes] + list(aged)
    number = {state: index for index, state in enumerate(states)}

    def successors(age: int, phase: int, by_partner: bool) -> list[int]:
        older = min(age + 1, memory)
        goes_on = number[0 if phase == ACTIVE else older, phase, by_partner]
        if phase == QUIESCENT:
            return [goes_on, number[0, ACTIVE, False], number[0, ACTIVE, remembers_cause]]
        ends = number[older, (phase + 1) % 3, by_partner]
        return [goes_on, ends, ends]

    # A spike's effects come after it: both ends active, then one that has just excited the other.
    spikes = range(len(causes))
    just_fired = range(len(causes), 2 * len(causes))
    with_spike = []
    for others in (range(just_fired.stop, len(states)), spikes, just_fired):
        for other, spike in product(others, spikes):
            with_spike += [(spike, other), (other, spike)]
    return SiteStates(
        np.array([phase for _, phase, _ in states], dtype=np.uint64),
        np.array([successors(*state) for state in states], dtype=np.uint64),
        np.array([number[age, phase, remembers_cause] for age, phase, _ in states], np.uint64),
        len(causes),
        np.array(list(dict.fromkeys(with_spike)), dtype=np.uint64),
    )
