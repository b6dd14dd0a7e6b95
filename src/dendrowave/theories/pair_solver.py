"""Fixed points of the pair approximations. Each point is solved on its own.

Most points settle within a few sweeps of the tree, and the rest are accelerated. Two kinds need
more. Strong coupling on a deep tree makes sweeps swing between silence and saturation, so they are
damped. Near the onset of self-sustained activity they hardly move, so the fixed point is followed
down from a strong stimulus.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from dendrowave.model.parameters import QUIESCENT, Floats, Points
from dendrowave.model.trees import Tree
from dendrowave.support.capacity import require_memory
from dendrowave.theories.anderson import DEPTH, SMALLEST, accelerate, has_settled
from dendrowave.theories.classes import Classes, classes_of
from dendrowave.theories.pair_closure import sweep
from dendrowave.theories.pair_site import Rules

_PLAIN_SWEEPS, _PLAIN_TOLERANCE = 16, 2e-7
# A slow mode's residual understates its error, so where there may be one it must fall further.
_TOLERANCE, _SLOW_TOLERANCE = 2e-9, 1e-12
# The share of a message that a sweep renews, and the sweeps to take before accelerating.
_ATTEMPTS = ((1.0, 0), (0.5, 80), (0.25, 160), (1.0, 0), (0.1, 400), (0.03, 1500))
_STRONG_STIMULUS, _MAX_STIMULI = 0.3, 40
_FAINTEST_STIMULUS = 1e-150  # stands in for 0, so that the empty state is never absorbing
_EXTINCT = 1e-30
_SUREST_RECOVERY = 1 - 1e-8  # at 1, saturated neighbours would cycle without ever mixing
_COPIES_OF_UNKNOWNS = 2 * DEPTH + 20


def stationary_rates(tree: Tree, points: Points, causes: int, memory: int) -> Floats:
    classes = classes_of(tree)
    p_h = points.p_h(classes.generation)
    p_delta, p_gamma = points.p_delta[:, None], points.p_gamma[:, None]
    if classes.mother.size == 1:
        return p_h / (p_delta + p_h * (1 + p_delta / p_gamma))
    unknowns = classes.mother.size * (3 * causes + 4) * causes * memory
    require_memory(8 * _COPIES_OF_UNKNOWNS * unknowns, f"a pair approximation on {tree!r}")
    backward, recovery = points.beta * points.p_lambda, np.minimum(points.p_gamma, _SUREST_RECOVERY)
    rules = map(Rules, points.p_lambda, backward, points.p_delta, recovery)
    each = zip(p_h, rules, strict=True)
    return np.array([_fixed_point(_Map(classes, causes, memory, *point)) for point in each])


@dataclass(frozen=True)
class _Map:
    """A sweep at one point, on all unknowns in one row x."""

    classes: Classes
    causes: int
    memory: int
    p_h: Floats
    rules: Rules
    share: float = 1.0
    is_thorough: bool = False  # balances the phases of each edge, at four times the cost
    added_stimulus: float = _FAINTEST_STIMULUS

    def __call__(self, x: Floats) -> Floats:
        p_h = self.p_h + self.added_stimulus * (1 - self.p_h)
        return sweep(self.classes, p_h, self.rules, self.share, self.is_thorough, *self._parts(x))

    def first_guess(self) -> Floats:
        """At rest, unless spikes last: then active, to find activity that sustains itself."""
        x = np.zeros(self.p_h.size * (3 * self.causes + 4) * self.causes * self.memory)
        starts, quiescent = self._parts(x)
        starts[:, 0, QUIESCENT, 0, -1] = quiescent[:, :, 0] = 1
        quiescent[:, :, 1] = 0.1 * (self.rules.p_delta < 1)
        return x

    def accelerated(self, x: Floats) -> tuple[Floats, Floats] | None:
        starts, quiescent = self._parts(x)
        sizes = [starts[0].size, quiescent[0, 0, 0].size]
        groups = np.repeat(sizes, [len(starts), 4 * len(starts)])
        may_be_slow = self.is_thorough or self.rules.p_delta < 1
        return accelerate(self, x, groups, _SLOW_TOLERANCE if may_be_slow else _TOLERANCE)

    def is_extinct(self, rates: Floats) -> bool:
        return not self.p_h.any() and rates.max() < _EXTINCT

    def _parts(self, x: Floats) -> tuple[Floats, Floats]:
        size, states = self.p_h.size, (self.causes, self.memory)
        split = x.size - size * 4 * math.prod(states)
        return x[:split].reshape(size, -1, 3, *states), x[split:].reshape(size, 2, 2, *states)


def _fixed_point(improve: _Map) -> Floats:
    silence = np.zeros(improve.p_h.size)
    if improve.rules.p_delta == 1 and not improve.p_h.any():
        return silence  # a wave of one-step spikes cannot turn back, so it leaves the tree
    rates = _search(improve)
    return silence if improve.is_extinct(rates) else rates


def _search(improve: _Map) -> Floats:
    x, rates, calm_sweeps = improve.first_guess(), np.zeros(1), 0
    for _ in range(_PLAIN_SWEEPS):
        rates, last_rates = improve(x), rates
        calm_sweeps = calm_sweeps + 1 if has_settled(rates, last_rates, _PLAIN_TOLERANCE) else 0
        if calm_sweeps == 2:
            return rates
    for attempt, (share, sweeps) in enumerate(_ATTEMPTS):
        damped = replace(improve, share=share, is_thorough=attempt > 0)
        for _ in range(sweeps):
            damped(x)
        found = damped.accelerated(x)
        if not found and improve.rules.p_delta < 1:
            found = _follow_from_strong_stimulus(damped)
        if found:
            return found[1]
    return np.full(improve.p_h.size, np.nan)


def _follow_from_strong_stimulus(improve: _Map) -> tuple[Floats, Floats] | None:
    """Withdraw an added stimulus in growing steps. Each guess continues a power law in it."""
    x, stimulus = improve.first_guess(), _STRONG_STIMULUS
    for _ in range(_PLAIN_SWEEPS):
        replace(improve, added_stimulus=stimulus)(x)
    x = np.maximum(x, SMALLEST)
    exponents, step = np.zeros(x.size), 1.0
    for _ in range(_MAX_STIMULI):
        weaker = max(stimulus * math.exp(-step), _FAINTEST_STIMULUS)
        fall = math.log(weaker / stimulus)
        guess = np.exp(np.minimum(np.log(x) + exponents * fall, 0))
        found = replace(improve, added_stimulus=weaker).accelerated(guess)
        if not found:
            step /= 3
        elif weaker == _FAINTEST_STIMULUS or improve.is_extinct(found[1]):
            return found
        else:
            exponents = (np.log(found[0]) - np.log(x)) / fall
            x, stimulus, step = found[0], weaker, 2 * step
    return None
