"""Fixed points of the pair approximations. Each point is solved on its own.

A sweep updates every edge of the tree once. These methods are tried in turn:

1. Plain sweeps, under which most points converge.
2. Anderson's acceleration.
3. Damped sweeps. With strong coupling on a deep tree, plain ones swing between silence and
   saturation.
4. Continuation: solve under a strong added stimulus, then withdraw it step by step. This is needed
   near the onset of self-sustained activity, where sweeps hardly move.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from dendrowave.model.parameters import QUIESCENT, Floats, Points, busy_ratio
from dendrowave.model.trees import Tree
from dendrowave.support.capacity import require_memory
from dendrowave.theories.anderson import DEPTH, SMALLEST, accelerate
from dendrowave.theories.classes import Classes, classes_of, coupled_parts, stimulus_chances
from dendrowave.theories.pair_closure import sweep
from dendrowave.theories.pair_site import Rules

_PLAIN_SWEEPS, _PLAIN_TOLERANCE = 16, 1e-7
_ERROR_LEFT = 2e-8  # the relative error allowed in a rate; that of h90 is about ten times as large
_SMALL_CHANGE, _ROUNDING = 1e-5, 1e-14
# When convergence is slow, a small residual can hide a large error. The second tolerance is for
# points where that may happen.
_TOLERANCE, _SLOW_TOLERANCE = 2e-9, 1e-12
# Each attempt gives the share of its values that a sweep replaces (less is more damping), the
# number of sweeps before accelerating, and whether they call `balance_phases`. That can itself
# oscillate, so the last attempt does not.
_ATTEMPTS = (
    (1.0, 0, False),
    (0.5, 80, True),
    (0.25, 160, True),
    (1.0, 0, True),
    (0.1, 400, True),
    (0.03, 1500, True),
    (1.0, 10_000, False),
)
_UNUSED_SHARE = 0.7  # no attempt has this damping, so it gives an independent check
_CONFIRMING_SWEEPS = 200
_STRONG_STIMULI = (0.3, 0.03, 0.003)  # continuation starts from the first that converges
_MAX_STIMULI, _STEP_GROWTH, _SHORTEST_STEP = 200, 1.25, 0.01  # of continuation, in log(stimulus)
_FAINTEST_STIMULUS = 1e-150  # used in place of 0, so that a silent tree can still start a spike
_EXTINCT = 1e-30
_SUREST_RECOVERY = 1 - 1e-8  # at 1, saturated neighbours would have no unique stationary state
_COPIES_OF_UNKNOWNS = 2 * DEPTH + 20


def stationary_rates(tree: Tree, points: Points, causes: int, memory: int, wait: int) -> Floats:
    """Each class's firing rate as [point, class], with NaN where the solver does not converge.

    `causes` is 1 for `pair` and 2 for `pair_cause`. A site cannot recover in the first `wait` steps
    after a spike, so `memory` + `wait` ages are followed.
    """
    classes, ages = classes_of(tree), memory + wait
    unknowns = classes.mother.size * (3 * causes + 4) * causes * ages
    require_memory(8 * _COPIES_OF_UNKNOWNS * unknowns, f"a pair approximation on {tree!r}")
    backward, recovery = points.beta * points.p_lambda, np.minimum(points.p_gamma, _SUREST_RECOVERY)
    chances = zip(points.p_lambda, backward, points.p_delta, recovery, strict=True)
    rules = [Rules(*point, wait) for point in chances]
    p_delta, p_gamma = points.p_delta[:, None], points.p_gamma[:, None]
    rates = np.empty((points.size, classes.mother.size))
    for own, part in coupled_parts(classes):
        p_h = stimulus_chances(part, points)
        if own.size == 1:
            rates[:, own] = p_h / (p_delta + p_h * busy_ratio(p_delta, p_gamma, wait + 1))
        else:
            each = zip(p_h, rules, strict=True)
            rates[:, own] = [_fixed_point(_Map(part, causes, ages, *point)) for point in each]
    return rates


@dataclass(frozen=True)
class _Map:
    """One sweep at one parameter point, as a function that updates the flat array x in place."""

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
        """A resting tree. If spikes last, an active one, to find self-sustained activity."""
        x = np.zeros(self.p_h.size * (3 * self.causes + 4) * self.causes * self.memory)
        starts, quiescent = self._parts(x)
        starts[:, 0, QUIESCENT, 0, -1] = quiescent[:, :, 0] = 1
        quiescent[:, :, 1] = 0.1 * (self.rules.p_delta < 1)
        return x

    def accelerated(self, x: Floats) -> tuple[Floats, Floats] | None:
        starts, quiescent = self._parts(x)
        sizes = [starts[0].size, quiescent[0, 0, 0].size]
        groups = np.repeat(sizes, [len(starts), 4 * len(starts)])
        found = accelerate(self, x, groups, _SLOW_TOLERANCE if self.may_be_slow else _TOLERANCE)
        return found if found and self._is_stationary(*found) else None

    @property
    def may_be_slow(self) -> bool:
        return self.is_thorough or self.rules.p_delta < 1

    def is_extinct(self, rates: Floats) -> bool:
        return not self.p_h.any() and rates.max() < _EXTINCT

    def _is_stationary(self, x: Floats, rates: Floats) -> bool:
        """Rule out a false fixed point, at which the updates within a sweep merely cancel.

        A true one also stays put under another damping.
        """
        return _change(replace(self, share=_UNUSED_SHARE)(x.copy()), rates) <= _SMALL_CHANGE

    def _parts(self, x: Floats) -> tuple[Floats, Floats]:
        size, states = self.p_h.size, (self.causes, self.memory)
        split = x.size - size * 4 * math.prod(states)
        return x[:split].reshape(size, -1, 3, *states), x[split:].reshape(size, 2, 2, *states)


def _fixed_point(improve: _Map) -> Floats:
    silence = np.zeros(improve.p_h.size)
    if improve.rules.p_delta == 1 and not improve.p_h.any():
        return silence  # a wave of one-step spikes cannot turn back, so it leaves the tree
    rates = _search(improve)
    is_unreached = (improve.p_h == 0) & (rates < _FAINTEST_STIMULUS**0.8)
    return np.where(improve.is_extinct(rates) | is_unreached, silence, rates)


def _search(improve: _Map) -> Floats:
    x = improve.first_guess()
    rates, changes = improve(x), []
    for _ in range(_PLAIN_SWEEPS - 1):
        rates, last_rates = improve(x), rates
        changes.append(_change(rates, last_rates))
        if _error_left(changes, improve.may_be_slow) <= _ERROR_LEFT:
            return rates
    # Rates that still drift very slowly would look converged under acceleration. Balancing the
    # phases removes that drift, so the first attempt does so too.
    is_creeping = changes[-1] <= _PLAIN_TOLERANCE
    for attempt, (share, sweeps, balances) in enumerate(_ATTEMPTS):
        damped = replace(
            improve, share=share, is_thorough=balances or (is_creeping and not attempt)
        )
        for _ in range(sweeps):
            damped(x)
        found = damped.accelerated(x)
        # Damping does not help near the onset of lasting activity, so with p_delta < 1 continuation
        # comes before it.
        if not found and attempt == (0 if improve.rules.p_delta < 1 else 1):
            found = _follow_from_strong_stimulus(improve)
        if found:
            return found[1]
    return _settled_but_for_rounding(improve, x)


def _settled_but_for_rounding(improve: _Map, x: Floats) -> Floats:
    """The last resort: accept the rates if two different dampings agree on them, or else give NaN.

    Neighbours that fire in lockstep magnify rounding errors, so the usual tolerance may be out of
    reach.
    """
    ends = []
    for share in (0.5, _UNUSED_SHARE):
        balanced = replace(improve, share=share, is_thorough=True)
        ends.append([balanced(x) for _ in range(_CONFIRMING_SWEEPS)][-1])
    return ends[1] if _change(*ends) <= _ERROR_LEFT else np.full(improve.p_h.size, np.nan)


def _change(rates: Floats, last_rates: Floats) -> float:
    return float(np.max(np.abs(rates - last_rates) / np.maximum(rates, SMALLEST)))


def _error_left(changes: list[float], may_be_slow: bool) -> float:
    """Estimate the remaining error by continuing the last changes as a geometric series.

    It is inf unless those changes are small and shrinking.
    """
    if len(changes) < 3:
        return math.inf
    earlier, last, latest = changes[-3:]
    if max(last, latest) <= _ROUNDING:
        return 0.0
    # While changes are large, they could mask a part that converges more slowly.
    if not earlier > last > latest or latest > (_PLAIN_TOLERANCE if may_be_slow else _SMALL_CHANGE):
        return math.inf
    ratio = max(last / earlier, latest / last)
    return latest * ratio / (1 - ratio)


def _follow_from_strong_stimulus(improve: _Map) -> tuple[Floats, Floats] | None:
    """Solve under a strong added stimulus, and withdraw it in growing steps. None on failure.

    The guess for each step extrapolates the last two solutions as a power of the total stimulus.
    """
    for added in _STRONG_STIMULI:
        x, driven = improve.first_guess(), replace(improve, added_stimulus=added)
        for _ in range(_PLAIN_SWEEPS):
            driven(x)
        if found := driven.accelerated(x):
            break
    else:
        return None
    x, own = found[0], improve.p_h.min()
    stimulus, faintest = own + added, own + _FAINTEST_STIMULUS
    exponents, step = np.zeros(x.size), 1.0
    for _ in range(_MAX_STIMULI):
        weaker = max(stimulus * math.exp(-step), faintest)
        fall = math.log(weaker / stimulus)
        guess = np.exp(np.minimum(np.log(x) + exponents * fall, 0))
        added = max(weaker - own, _FAINTEST_STIMULUS)
        found = replace(improve, added_stimulus=added).accelerated(guess)
        if not found:
            step = -fall / 3
            if step < _SHORTEST_STEP:
                break
        elif weaker == faintest or improve.is_extinct(found[1]):
            return found
        else:
            exponents = (np.log(found[0]) - np.log(x)) / fall
            x, stimulus, step = found[0], weaker, _STEP_GROWTH * step
    return None
