"""Profile intervals of a joint fit on one tree.

To profile a quantity, step it away from its best value, and fit all the parameters again at each
step. The interval ends where the residual sum of squares (rss) passes a limit.
"""

import math

import numpy as np

from dendrowave.analysis.fitting.joint_model import P_LAMBDA, JointProblem, Point, Pull, Quantity
from dendrowave.analysis.fitting.noise import influence_of

Range = tuple[float, float]

# Steps are no longer than this, so that each fit starts near its minimum. h_scale is in log units.
_LONGEST_STEP = {"p_lambda": 0.1, "h_scale": 0.5, "delta": 2.0}
_MOST_STEPS = 100
_MOST_REFINEMENTS = 10
_TOLERANCE = 0.005  # of an end, as a share of its distance from the best value


class JointProfile:
    """`least_rss` is that of the best fit on any tree, from which the limits are measured."""

    def __init__(self, problem: JointProblem, least_rss: float) -> None:
        self._problem, self._least_rss = problem, least_rss
        # Every point visited is kept, since profiling one quantity may discover a part of the
        # confidence region that matters for another.
        self._visited = list(problem.minima)
        self._best = problem.minima[0]
        self._influence = influence_of(problem.residuals(self._best.values)[1])

    def ranges(self, quantity: Quantity, limit: float) -> list[Range]:
        """Return the separate ranges of a quantity over which the rss is within the limit.

        A difference gets a single range, which spans them all.
        """
        inside = sorted((p for p in self._visited if p.rss <= limit), key=lambda point: point.rss)
        if not inside:
            return []
        at = self._problem.value(quantity, np.array([point.values for point in inside])).tolist()
        gradient = self._problem.gradient(quantity, self._best.values)
        # The half-width that the interval would have if the model were linear.
        half_width = math.sqrt(limit - self._least_rss) * np.linalg.norm(gradient @ self._influence)
        found: list[Range] = []
        for point, value in zip(inside, at, strict=True):
            if not any(_is_near(value, known) for known in found):
                low, high = (
                    self._end(quantity, point, direction, float(half_width), limit)
                    for direction in (-1, 1)
                )
                found = _merged([*found, (min(low, value), max(high, value))])
        if quantity.is_difference:
            ends = found[0][0], found[-1][1]
            found = [self._widest(quantity, ends, inside, limit)]
        return found

    def _widest(self, quantity: Quantity, ends: Range, inside: list[Point], limit: float) -> Range:
        """Try to pass each end of a difference's range from other parts of the confidence region.

        If the couplings are poorly determined, a large difference may be allowed both where they
        are weak and where they are strong. Steps from the best fit find only one of the two.
        """
        width = ends[1] - ends[0]
        if width == 0:
            return ends
        by_coupling = sorted(inside, key=lambda point: point.values[quantity.group, P_LAMBDA])
        stiffness = 100 * math.sqrt(limit - self._least_rss) / width
        reached = list(ends)
        for start in (by_coupling[0], by_coupling[-1]):
            for direction, end in zip((-1, 1), ends, strict=True):
                point = self._visit(
                    start, Pull(quantity, end + 0.02 * direction * width, stiffness)
                )
                if point.rss <= limit:
                    reached.append(self._end(quantity, point, direction, width / 10, limit))
        return min(reached), max(reached)

    def _end(
        self, quantity: Quantity, inner: Point, direction: int, half_width: float, limit: float
    ) -> float:
        """Step away from a point until the rss passes the limit, and return where it does."""
        step = 0.6 * half_width
        for _ in range(_MOST_STEPS):
            here = self._value(quantity, inner)
            longest = _LONGEST_STEP.get(quantity.name, max(abs(here), self._problem.span) / 2)
            step = min(max(step, 1e-6 * longest), longest)
            # A whole step short of the target would cost 100 times the rise that is allowed.
            stiffness = 10 * math.sqrt(limit - self._least_rss) / step
            pull = Pull(quantity, here + direction * step, stiffness)
            outer = self._visit(inner, pull)
            if outer.rss > limit:
                return self._crossing(inner, outer, pull, limit)
            inner = outer
            if abs(self._value(quantity, outer) - here) < 0.02 * step:
                break  # the quantity has reached a bound, such as p_lambda = 1
            step *= 1.2
        return self._value(quantity, inner)

    def _crossing(self, inner: Point, outer: Point, pull: Pull, limit: float) -> float:
        """Return the value of the pulled quantity, between two points, at which rss = limit."""

        def height(point: Point) -> float:
            """0 at the best fit and 1 at the limit. It is nearly linear in the quantity."""
            return math.sqrt(max(point.rss - self._least_rss, 0) / (limit - self._least_rss))

        def interpolated() -> float:
            near, far = (self._value(pull.quantity, point) for point in (inner, outer))
            return near + (far - near) * (1 - height(inner)) / (height(outer) - height(inner))

        for _ in range(_MOST_REFINEMENTS):
            point = self._visit(inner, pull._replace(target=interpolated()))
            inner, outer = (inner, point) if point.rss > limit else (point, outer)
            if abs(height(point) - 1) < 4 * _TOLERANCE:
                break
        return interpolated()

    def _visit(self, start: Point, pull: Pull) -> Point:
        self._visited.append(self._problem.minimize(start.values, pull))
        return self._visited[-1]

    def _value(self, quantity: Quantity, point: Point) -> float:
        return float(self._problem.value(quantity, point.values))


def _is_near(value: float, known: Range) -> bool:
    low, high = known
    margin = _TOLERANCE * (high - low)
    return low - margin <= value <= high + margin


def _merged(ranges: list[Range]) -> list[Range]:
    """Sort ranges, and join those that overlap."""
    joined: list[Range] = []
    for low, high in sorted(ranges):
        if joined and low <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], high)
        else:
            joined.append((low, high))
    return joined
