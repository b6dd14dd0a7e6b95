"""The states in which a run may start."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.tables.draws import BEFORE_START, Word, stream_key, uniforms
from dendrowave.compiler.jit import compiled
from dendrowave.model.parameters import ACTIVE, QUIESCENT
from dendrowave.model.settings import SETTINGS, Setting
from dendrowave.model.trees import Tree, site_count
from dendrowave.support.arguments import invalid_argument

States = NDArray[np.int8]
Start = str | int  # "rest", "random", or the site of a single spike

_ONE_THIRD, _TWO_THIRDS = Word(2**64 // 3), Word(2 * 2**64 // 3)


def site_or(word: str) -> Setting:
    """The setting `start`, for a run that takes either this word or a site's number.

    The value is checked later, by `check_site`, because that needs the tree.
    """
    return SETTINGS["start"]._replace(default=word, allowed=lambda _, given: _plain(given))


def check_site(start: Any, tree: Tree, word: str) -> None:
    is_site = isinstance(start, int) and not isinstance(start, bool)
    if not (0 <= start < site_count(tree) if is_site else isinstance(start, str) and start == word):
        allowed = f'"{word}", or a site of the tree, from 0 to {site_count(tree) - 1:,}'
        raise invalid_argument("start", start, allowed)


def _plain(given: Any) -> Any:
    value = given.item() if isinstance(given, np.generic) else given
    return int(value) if isinstance(value, float) and value.is_integer() else value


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
