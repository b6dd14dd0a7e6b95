"""The automaton written plainly, one site at a time. The kernel matches it bit for bit."""

from collections.abc import Iterator, Sequence
from itertools import count

from dendrowave.automaton.draws import Word, stream_key, uniforms
from dendrowave.model.parameters import ACTIVE, QUIESCENT, REFRACTORY, Points
from dendrowave.model.trees import Tree


def evolve(
    tree: Tree, point: Points, seed: int, realization: int, start: Sequence[int] | None = None
) -> Iterator[list[int]]:
    """Yield every site's state after each step, for a single parameter point."""
    _, p_lambda, beta, _, p_delta, p_gamma = (values.item() for values in point)
    p_h = point.p_h(tree.generation)[0].tolist()
    stream = stream_key(seed, realization)
    state = [QUIESCENT] * len(tree) if start is None else list(start)

    def happens(draw: Word, probability: float) -> bool:
        return int(draw) < probability * 2**64

    for step in count():
        draws = [uniforms(stream, step, site) for site in range(len(tree))]
        excited = [happens(own, p) for (own, _), p in zip(draws, p_h, strict=True)]
        for site, mother in enumerate(tree.parent):
            edge = draws[site][1]
            if mother >= 0:
                excited[mother] |= state[site] == ACTIVE and happens(edge, p_lambda)
                excited[site] |= state[mother] == ACTIVE and happens(edge, beta * p_lambda)
        for site, (own, _) in enumerate(draws):
            if state[site] == QUIESCENT and excited[site]:
                state[site] = ACTIVE
            elif state[site] == ACTIVE and happens(own, p_delta):
                state[site] = REFRACTORY
            elif state[site] == REFRACTORY and happens(own, p_gamma):
                state[site] = QUIESCENT
        yield state.copy()
