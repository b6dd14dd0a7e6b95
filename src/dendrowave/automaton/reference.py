"""The automaton written plainly, one site at a time. The kernel matches it bit for bit."""

from collections.abc import Iterator, Sequence
from itertools import count

from dendrowave.automaton.tables.draws import BEFORE_START, Word, stream_key, uniforms
from dendrowave.datasets.inside import CAUSES
from dendrowave.model.parameters import ACTIVE, QUIESCENT, REFRACTORY, Points
from dendrowave.model.trees import Tree


def evolve(
    tree: Tree,
    point: Points,
    seed: int,
    realization: int,
    start: str | Sequence[int] = "rest",
    refractory_steps: int = 1,
) -> Iterator[tuple[list[int], dict[int, str]]]:
    """Yield every site's state after each step at one point, and the cause of each new spike.

    `start` is "rest", "random", or each site's first state.
    """
    _, p_lambda, beta, _, p_delta, p_gamma = (values.item() for values in point)
    p_h = point.p_h(tree.generation, tree.drive)[0].tolist()
    forward, backward = ((tree.coupling * p).tolist() for p in (p_lambda, beta * p_lambda))
    stream = stream_key(seed, realization)
    if not isinstance(start, str):
        state = list(start)
    elif start == "random":
        state = [
            3 * int(uniforms(stream, BEFORE_START, site)[0]) >> 64 for site in range(len(tree))
        ]
    else:
        state = [QUIESCENT] * len(tree)

    refractory_for = [0] * len(tree)

    def happens(draw: Word, probability: float) -> bool:
        return int(draw) < probability * 2**64

    for step in count():
        draws = [uniforms(stream, step, site) for site in range(len(tree))]
        excited = {cause: [False] * len(tree) for cause in CAUSES}
        for site, mother in enumerate(tree.parent):
            own, edge = draws[site]
            excited["stimulus"][site] = happens(own, p_h[site])
            if mother >= 0:
                excited["daughter"][mother] |= state[site] == ACTIVE and happens(
                    edge, forward[site]
                )
                excited["mother"][site] = state[mother] == ACTIVE and happens(edge, backward[site])
        onsets = {}
        for site, (own, _) in enumerate(draws):
            causes = [cause for cause in CAUSES if excited[cause][site]]
            if state[site] == QUIESCENT and causes:
                state[site], onsets[site] = ACTIVE, causes[0]
            elif state[site] == ACTIVE and happens(own, p_delta):
                state[site], refractory_for[site] = REFRACTORY, 0
            elif state[site] == REFRACTORY:
                refractory_for[site] += 1
                if refractory_for[site] >= refractory_steps and happens(own, p_gamma):
                    state[site] = QUIESCENT
        yield state.copy(), onsets
