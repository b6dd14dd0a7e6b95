"""The states in which a run may start."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.tables.draws import BEFORE_START, Word, stream_key, uniforms
from dendrowave.compiler.jit import compiled
from dendrowave.model.parameters import ACTIVE, QUIESCENT
from dendrowave.support.arguments import refusal

States = NDArray[np.int8]
Start = str | int  # "rest", "random", or the site of a single spike

STARTS = ("rest", "random")
_ONE_THIRD, _TWO_THIRDS = Word(2**64 // 3), Word(2 * 2**64 // 3)


def check_start(start: Any) -> None:
    if not isinstance(start, str) or start not in STARTS:
        raise refusal("start", start, f"one of {', '.join(STARTS)}")


def first_states(start: Start, sites: int, seed: int, realization: int) -> States:
    states = np.full(sites, QUIESCENT, dtype=np.int8)
    if start == "random":
        _scatter(stream_key(seed, realization), states)
    elif start != "rest":
        states[int(start)] = ACTIVE
    return states


@compiled
def _scatter(stream: Word, states: States) -> None:
    for site in range(states.size):
        draw = uniforms(stream, BEFORE_START, site)[0]
        states[site] = (draw > _ONE_THIRD) + (draw > _TWO_THIRDS)
