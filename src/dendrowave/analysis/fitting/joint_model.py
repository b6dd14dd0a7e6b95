"""The least-squares problem of several curves on one tree, which share some of their parameters."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline, RectBivariateSpline
from scipy.optimize import least_squares

from dendrowave.analysis.fitting.models import CACHED_MODELS, Model
from dendrowave.analysis.fitting.options import Options
from dendrowave.analysis.fitting.profile import Candidate, Profile
from dendrowave.analysis.fitting.scales import Held, Observations, Scales
from dendrowave.analysis.fitting.tabulated import coupling_grid, coupling_offset
from dendrowave.model.parameters import Floats

# The parameters of all curves are an array `values`, as [group, parameter], with these columns.
# The column of h_scale holds its natural logarithm.
COLUMNS = Held._fields
P_LAMBDA, LOG_SCALE, AMPLITUDE, BASELINE = range(len(COLUMNS))

_SURFACE_COUPLINGS = 46  # every third one is among the 16 at which a tree is simulated
_STARTING_COUPLINGS = (0.2, 0.5, 0.8, 1.0)
# A local minimum is ignored if its rss must exceed the least by this many noise variances.
_FAR_WORSE = 30


class Surface:
    """F as a smooth function of log h and p_lambda, and the dynamic range as one of p_lambda."""

    def __init__(self, model: Model) -> None:
        self.couplings = coupling_grid(model.tree, _SURFACE_COUPLINGS)
        curves = [model.curve(p_lambda) for p_lambda in self.couplings.tolist()]
        self.log_h, self._offset = curves[0].log_h, coupling_offset(model.tree)
        self.least_h10 = min(curve.rate_at(0.1) for curve in curves)
        self.delta = CubicSpline(self.couplings, [curve.delta for curve in curves])
        # Some theories have activity without a stimulus. As in Curve, that is kept apart.
        self._F_min = np.array([curve.F_min for curve in curves])
        self._F_min_slope = np.gradient(self._F_min, self.couplings)
        log_rise = np.transpose([curve.log_rise(self.log_h) for curve in curves])
        spline = RectBivariateSpline(self.log_h, np.log(self.couplings + self._offset), log_rise)
        self._splines = spline, spline.partial_derivative(1, 0), spline.partial_derivative(0, 1)

    def __call__(self, log_h: Floats, p_lambda: Floats) -> tuple[Floats, Floats, Floats]:
        """Return F at pairs of arguments, and its derivatives by log h and by p_lambda."""
        inside = np.clip(log_h, self.log_h[0], self.log_h[-1])
        shifted = p_lambda + self._offset
        log_rise, by_log_h, by_log_p = (
            spline(inside, np.log(shifted), grid=False) for spline in self._splines
        )
        # Below the grid, the rise of F is proportional to h. Above the grid, it is constant.
        rise = np.exp(log_rise + np.minimum(log_h - inside, 0))
        by_log_h = np.where(log_h == inside, by_log_h, log_h < inside)
        F_min = np.interp(p_lambda, self.couplings, self._F_min)
        F_min_slope = np.interp(p_lambda, self.couplings, self._F_min_slope)
        return F_min + rise, rise * by_log_h, F_min_slope + rise * by_log_p / shifted


@lru_cache(maxsize=CACHED_MODELS)
def _surface_of(model: Model) -> Surface:
    return Surface(model)


class Quantity(NamedTuple):
    """A number to find an interval for: one of a group, or its difference from the control's."""

    name: str  # one of COLUMNS, or "delta"
    group: int
    is_difference: bool = False


class Point(NamedTuple):
    values: Floats  # [group, parameter]
    rss: float


class Pull(NamedTuple):
    """An extra residual, stiffness * (quantity - target), which pulls a quantity to the target."""

    quantity: Quantity
    target: float
    stiffness: float


class JointProblem:
    """The optimizer works on a vector with one entry for each parameter that is estimated.

    A shared parameter has one entry for all groups, and a held parameter has none.
    """

    def __init__(self, model: Model, curves: Sequence[Observations], options: Options) -> None:
        self.model, self._curves, self._options = model, curves, options
        # Separate fits give the starting points, and a lower bound on the joint rss.
        self._separate = [Profile(model, curve, options.held) for curve in curves]
        self.separate_rss = sum(profile.best.scales.rss for profile in self._separate)

        self._group = np.repeat(np.arange(len(curves)), [curve.mean.size for curve in curves])
        self._log_stimulus = np.concatenate([curve.log_stimulus for curve in curves])
        self._mean = np.concatenate([curve.mean for curve in curves])
        self._root_weight = np.sqrt(np.concatenate([curve.weight for curve in curves]))
        self._scatter = sum(curve.scatter for curve in curves)
        # The optimizer's tolerances are absolute, so it sees responses in units of their span.
        self.span = float(np.ptp(self._mean)) or 1.0
        self._units = np.array([1, 1, self.span, self.span])

        self._entry = np.full((len(curves), len(COLUMNS)), -1)  # in the vector; -1 if held
        self._held = np.zeros(len(COLUMNS))
        for column, (name, held) in enumerate(options.held._asdict().items()):
            if held is not None:
                self._held[column] = np.log(held) if column == LOG_SCALE else held
            else:
                own = 0 if name in (options.shared or ()) else np.arange(len(curves))
                self._entry[:, column] = self._entry.max() + 1 + own
        self.size = int(self._entry.max()) + 1

    @cached_property
    def surface(self) -> Surface:
        return _surface_of(self.model)

    @cached_property
    def scale_bounds(self) -> tuple[float, float]:
        """The range of log_scale: from all stimuli far below h10, to all of them saturating."""
        spans = [curve.log_span for curve in self._curves]
        lowest = np.log(self.surface.least_h10) - 6 - np.max(spans)
        return float(lowest), float(self.surface.log_h[-1] - np.min(spans))

    @cached_property
    def _bounds(self) -> tuple[Floats, Floats]:
        lower = np.array([self.surface.couplings[0], self.scale_bounds[0], -np.inf, -np.inf])
        upper = np.array([1, self.scale_bounds[1], np.inf, np.inf])
        return self._vector(lower), self._vector(upper)

    @cached_property
    def minima(self) -> list[Point]:
        """The local minima of the rss that were found, with the least first."""
        starts = [[profile.best for profile in self._separate]]
        if self._options.held.p_lambda is None:
            starts += [[profile.at(p) for profile in self._separate] for p in _STARTING_COUPLINGS]
        found = [self.minimize(np.array(list(map(_row, start)))) for start in starts]
        best = min(found, key=lambda point: point.rss)

        # A curve may have several local minima of its own. Start from each, with the shared
        # parameters as that curve would have them, and all others as in the best fit so far.
        variance = best.rss / sum(curve.size for curve in self._curves)
        slack = best.rss - self.separate_rss + _FAR_WORSE * variance
        is_shared = self._entry[0] == self._entry[1]
        for group, profile in enumerate(self._separate):
            for candidate in profile.minima:
                if candidate.scales.rss - profile.best.scales.rss <= slack:
                    values = np.where(is_shared, _row(candidate), best.values)
                    values[group] = _row(candidate)
                    found.append(self.minimize(values))
        return sorted(found, key=lambda point: point.rss)

    def minimize(self, start: Floats, pull: Pull | None = None) -> Point:
        """Find the nearest minimum of the rss, or of the rss plus the square of the pull."""

        @lru_cache(maxsize=1)  # scipy asks for the residuals and their derivatives in two calls
        def evaluate(*vector: float) -> tuple[Floats, Floats]:
            values = self._values(np.array(vector))
            found, jacobian = self.residuals(values)
            if pull:
                miss = self.value(pull.quantity, values) - pull.target
                found = np.append(found, pull.stiffness * miss)
                gradient = self.gradient(pull.quantity, values)
                jacobian = np.vstack([jacobian, pull.stiffness * gradient])
            return found / self.span, jacobian / self.span

        vector = np.clip(self._vector(start), *self._bounds)
        if self.size:
            vector = least_squares(
                lambda at: evaluate(*at)[0],
                vector,
                lambda at: evaluate(*at)[1],
                self._bounds,
                method="dogbox",
                x_scale="jac",
                ftol=1e-4 if pull else 1e-8,
                gtol=1e-14,
                max_nfev=200,
            ).x
        values = self._values(vector)
        return Point(values, self._scatter + float(np.sum(self.residuals(values)[0] ** 2)))

    def residuals(self, values: Floats) -> tuple[Floats, Floats]:
        """Return the weighted residual of each mean, and its derivatives by the vector."""
        p_lambda, log_scale, amplitude, baseline = values[self._group].T
        p_lambda = np.maximum(p_lambda, self.surface.couplings[0])
        F, by_log_h, by_p_lambda = self.surface(log_scale + self._log_stimulus, p_lambda)
        slopes = np.array([amplitude * by_p_lambda, amplitude * by_log_h, F, np.ones_like(F)])
        jacobian = np.zeros((F.size, self.size + 1))  # held parameters go to the spare last column
        rows = np.arange(F.size)[:, None]
        jacobian[rows, self._entry[self._group]] = (slopes * self._root_weight).T * self._units
        return self._root_weight * (baseline + amplitude * F - self._mean), jacobian[:, :-1]

    def value(self, quantity: Quantity, values: Floats) -> Floats:
        """Return the quantity. `values` may have leading dimensions, for several points."""
        by_group = values[..., _column(quantity)]
        if quantity.name == "delta":
            by_group = self.surface.delta(by_group)
        return np.asarray(by_group[..., quantity.group] - quantity.is_difference * by_group[..., 0])

    def gradient(self, quantity: Quantity, values: Floats) -> Floats:
        """Return the derivatives of the quantity by the vector."""
        column, gradient = _column(quantity), np.zeros(self.size + 1)
        for group, sign in ((quantity.group, 1), (0, -quantity.is_difference)):
            slope = self.surface.delta(values[group, column], 1) if quantity.name == "delta" else 1
            gradient[self._entry[group, column]] += sign * slope * self._units[column]
        return gradient[:-1]

    def candidates(self, point: Point) -> list[Candidate]:
        """Return the fit of each curve at this point."""
        fits = []
        for data, row in zip(self._curves, point.values.tolist(), strict=True):
            p_lambda, log_scale, amplitude, baseline = row
            curve = self.model.curve(p_lambda)
            misses = baseline + amplitude * curve(log_scale + data.log_stimulus) - data.mean
            rss = data.scatter + float(misses**2 @ data.weight)
            scales = Scales(log_scale, amplitude, baseline, rss)
            fits.append(Candidate(self.model.tree.G, p_lambda, curve, scales, self.scale_bounds))
        return fits

    def _values(self, vector: Floats) -> Floats:
        return np.asarray(self._held + np.append(vector, 0)[self._entry] * self._units)

    def _vector(self, values: Floats) -> Floats:
        """The inverse of `_values`. A shared parameter takes the mean over the groups."""
        is_free = self._entry >= 0
        scaled = np.broadcast_to(values / self._units, is_free.shape)[is_free]
        entries = self._entry[is_free]
        return np.asarray(np.bincount(entries, scaled) / np.bincount(entries))


def _row(candidate: Candidate) -> list[float]:
    return [candidate.p_lambda, *candidate.scales[:3]]


def _column(quantity: Quantity) -> int:
    """The parameter that a quantity depends on. On a given tree, delta follows from p_lambda."""
    return P_LAMBDA if quantity.name == "delta" else COLUMNS.index(quantity.name)
