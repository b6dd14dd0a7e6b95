"""Simulate a binary Cayley tree that is too large for memory, at weak h and p_delta = 1.

With one-step spikes a wave cannot turn back, so a subtree that gets no stimulus never excites its
mother. Leaving out all such subtrees therefore changes nothing at the root. The cost then grows
with the number of stimuli, and not with the number of sites.
"""

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.tables.draws import Word, splitmix, stream_key
from dendrowave.compiler.jit import compiled, helper
from dendrowave.model.settings import DEFAULTS
from dendrowave.model.trees import cayley_tree, site_count

Integers = NDArray[np.int64]
_ROOT, _ABSENT = 1, 0
# The mother's index among a site's three neighbours. The root has a third daughter at that index.
_MOTHER = 2


def mean_interval(
    G: int,
    h: float,
    p_lambda: float,
    *,
    beta: float = DEFAULTS["beta"],
    p_gamma: float = DEFAULTS["p_gamma"],
    steps: int,
    burn_in: int,
    seed: int,
    realization: int,
) -> float:
    """The mean interval between the root's spikes in one run, which is 1/F, in steps.

    It is NaN with fewer than two spikes. Intervals are used because a count of regular spikes would
    depend on where the run happens to end.
    """
    stream = stream_key(seed, realization)
    # RandomState is the only numpy generator that promises the same numbers in every version.
    random = np.random.RandomState(np.random.MT19937(int(stream)))
    sites, end = int(site_count(cayley_tree(G))), burn_in + steps
    count = random.poisson(h * sites * end)
    times = np.sort(random.randint(end, size=count, dtype=np.int64))
    targets = random.randint(sites, size=count, dtype=np.int64)
    chances = float(p_lambda), float(beta * p_lambda), float(p_gamma)
    spikes = np.flatnonzero(root_spikes(G, times, targets, end, *chances, stream)[burn_in:])
    return float(np.diff(spikes).mean()) if spikes.size > 1 else np.nan


@helper
def _paths(G: int, times: Integers, targets: Integers) -> tuple[Integers, Integers, Integers]:
    """Build the part of the tree that lies between the root and the stimulated sites.

    Returns each site's three neighbours, the last step in which a spike there can still reach the
    root, and the new number of each stimulus's site.
    """
    neighbours = np.zeros((_ROOT + 1 + G * targets.size, 3), np.int64)
    matters_until = np.zeros(len(neighbours), np.int64)
    stimulated, newest = np.zeros(targets.size, np.int64), _ROOT
    for stimulus in range(targets.size):
        # A target's number encodes its path: first one of 3 stems, then a binary digit per fork.
        site, (forks, side) = _ROOT, divmod(targets[stimulus] + 2, 3)
        while forks:
            if neighbours[site, side] == _ABSENT:
                newest += 1
                neighbours[site, side], neighbours[newest, _MOTHER] = newest, site
            site = neighbours[site, side]
            matters_until[site] = times[stimulus] + G
            forks, side = divmod(forks, 2)
        stimulated[stimulus] = site
    return neighbours, matters_until, stimulated


@compiled
def root_spikes(
    G: int,
    times: Integers,
    targets: Integers,
    steps: int,
    inwards: float,
    outwards: float,
    p_gamma: float,
    stream: Word,
) -> Integers:
    """Return 1 for each step in which the root spikes. The stimuli must be sorted by time."""
    neighbours, matters_until, stimulated = _paths(G, times, targets)
    matters_until[_ROOT] = steps
    excitable_from, spikes = np.zeros(len(neighbours), np.int64), np.zeros(steps, np.int64)
    # The slice makes an empty list whose type numba can infer.
    excited, stimulus, draws = [_ROOT][:0], 0, 0
    for step in range(steps):
        while stimulus < times.size and times[stimulus] == step:
            excited.append(stimulated[stimulus])
            stimulus += 1
        reached, excited = excited, excited[:0]
        for site in reached:
            if not excitable_from[site] <= step <= matters_until[site]:
                continue
            spikes[step] += site == _ROOT
            excitable_from[site] = step + 3
            while not _happens(p_gamma, stream, draws := draws + 1):
                excitable_from[site] += 1
            for side in range(3):
                chance = inwards if side == _MOTHER and site != _ROOT else outwards
                if neighbours[site, side] and _happens(chance, stream, draws := draws + 1):
                    excited.append(neighbours[site, side])
    return spikes


@helper
def _happens(chance: float, stream: Word, draw: int) -> bool:
    return bool(splitmix(stream, draw) < chance * 2.0**64)
