"""How the root's rate follows a sinusoidal stimulus: gain, lag and cutoff."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from dendrowave.analysis.cautions import Cautions
from dendrowave.analysis.jackknife import (
    grouped_samples,
    jackknife_error,
    scatter_error,
    widened_samples,
)
from dendrowave.analysis.sinusoids import FREQUENCY_SETTINGS, check_weak_limit, measured_steps
from dendrowave.analysis.spike_trains import with_error_labels
from dendrowave.analysis.weak_limit import weak_response
from dendrowave.automaton.stepping.memory import tasks_that_fit, trial_bytes
from dendrowave.automaton.stepping.trial_block import TRIALS
from dendrowave.automaton.trials import trials
from dendrowave.datasets.calls import run_on_trees
from dendrowave.datasets.curves import run_dataset
from dendrowave.model.parameters import Floats, Points
from dendrowave.model.run import Run
from dendrowave.model.trees import Tree, site_count
from dendrowave.support.progress import reporting, within

_BYTES_PER_CHUNK = 64_000_000  # of spike trains, which are dropped once they are measured
_FEWEST_SPIKES = 100  # with fewer, the scatter between trials says little about the noise
_CLEAR_GAIN = 3  # standard errors above 0. Below that, the phase could be anything
_ROUGH_GAIN_ERROR = 0.1
_DRIFT_ERRORS, _SLIGHT_DRIFT = 4.5, 0.02  # a drift must exceed both; the second is a share
_MOST_SAMPLES_WITHOUT_CUTOFF = 0.16  # the tail beyond one standard error

_LABELS = {
    "rate": ("spikes that start at the root", "kHz"),
    "gain": ("relative swing of the rate over that of the stimulus", "1"),
    "lag": ("delay of the rate behind the stimulus", "ms"),
    "cutoff": ("frequency at which the gain has halved", "Hz"),
    "weak_gain": ("gain as h tends to 0", "1"),
    "weak_lag": ("lag as h tends to 0", "ms"),
    "period": ("period of the sinusoid", "ms"),
    "frequency": ("frequency of the sinusoid", "Hz"),
    "depth": ("amplitude of the sinusoid, as a share of h", "1"),
}
_MORE_DATA = "raise realizations, steps or depth"
# Each tree's dataset has a flag of each of these names, until the warnings have been issued.
_PROBLEMS = {
    "is_silent": ("is NaN", "the root never fires"),
    "is_noisy": (
        "is rough",
        f"noise makes the gain uncertain by over {_ROUGH_GAIN_ERROR}; {_MORE_DATA}. For weak "
        "stimuli, h=0 gives the exact limit",
    ),
    "has_no_phase": ("has no lag", f"the rate swings by no more than its noise; {_MORE_DATA}"),
    "remembers_start": ("may be wrong", "the rate is not yet periodic; raise burn_in"),
    "lacks_reference": ("has no cutoff", "the gain at the longest period is within its noise of 0"),
    "never_halves": (
        "has no cutoff",
        "it lies outside the periods, as the gain never falls to half; add shorter periods",
    ),
    "barely_halves": (
        "has too small an error of the cutoff",
        f"within the noise, it may lie outside the periods; add shorter ones, or {_MORE_DATA}",
    ),
}


def frequency_response(
    tree: Tree | Mapping[str, Tree],
    *,
    h: ArrayLike,
    p_lambda: ArrayLike,
    period: ArrayLike,
    depth: float = 0.5,
    beta: ArrayLike = 1.0,
    a: ArrayLike = 0.0,
    p_delta: ArrayLike = 1.0,
    p_gamma: ArrayLike = 0.5,
    refractory_steps: ArrayLike = 1,
    burn_in: int = 500,
    seed: int = 0,
    threads: int = 1,
    start: str = "rest",
    steps: int = 2500,
    realizations: int | range = 4096,
) -> xr.Dataset:
    """Measure how the root's rate follows the stimulus h (1 + depth sin(2 pi t / period)).

    A parameter of the model that is given as a sequence becomes a dimension of the result. A
    warning names the points where the noise is too large for a value, and those whose cutoff lies
    outside the periods.

    Parameters
    ----------
    tree : Tree or mapping of str to Tree
        The tree. A mapping of named trees gives the result a first dimension, `tree`.
    h : float or sequence
        The mean rate of stimuli at each site, in kHz. 0 stands for the limit of weak stimuli, which
        is calculated exactly, on a tree of any size. It needs p_delta = 1.
    p_lambda : float or sequence
        The coupling: the chance that an active site excites its mother, the neighbour towards the
        root.
    period : float or sequence
        The period of the sinusoid, in steps of 1 ms, above 2. A sequence is the last dimension.
    depth : float, default 0.5
        The amplitude of the sinusoid as a share of h, above 0 and at most 1.
    beta : float or sequence, default 1.0
        An active site excites each daughter with the chance beta * p_lambda. From 0 to 1.
    a : float or sequence, default 0.0
        Generation g, the sites g edges from the root, gets stimuli at the rate h * exp(a * g).
    p_delta : float or sequence, default 1.0
        The chance that a spike ends in a step. At 1, spikes last one step.
    p_gamma : float or sequence, default 0.5
        The chance that a refractory site recovers in a step.
    refractory_steps : int or sequence, default 1
        The least time that a site stays refractory, in steps of 1 ms, up to 64.
    burn_in : int, default 500
        Steps of 1 ms that are run first, under the sinusoid, and dropped.
    seed : int, default 0
        The seed of the random numbers.
    threads : int, default 1
        The most threads to use. The result does not depend on it.
    start : {"rest", "random"}, default "rest"
        The first state of each site: quiescent, or one of the three states with equal chances.
    steps : int, default 2500
        The steps of 1 ms that are measured in each trial, rounded up to whole periods.
    realizations : int or range, default 4096
        The number of independent trials at each point and period, or the range of their numbers.

    Returns
    -------
    xarray.Dataset
        - `rate`: the mean rate of the root's spikes, in kHz.
        - `gain`: the amplitude of the rate's first harmonic, over rate * depth.
        - `lag`: the delay of that harmonic, in ms, within half a period either way. It is NaN
          where the gain is within its noise of 0.
        - `cutoff`: the lowest frequency, in Hz, at which the gain has fallen to half of that at the
          longest period, interpolated in log frequency. It is NaN for a single period.
        - `rate_error`, `gain_error`, `lag_error`, `cutoff_error`: their standard errors. These are
          0 at h = 0, and NaN for a single trial.
        - `weak_gain`, `weak_lag`: the gain and the lag at h = 0. They are NaN if p_delta < 1.

        The coordinate `frequency` gives each period in Hz.

    Examples
    --------
    >>> tree = dw.cayley_tree(10)
    >>> weak = dw.frequency_response(tree, h=0, p_lambda=0.9, period=[200, 10, 6, 5])
    >>> weak.gain.round(2).values
    array([1.  , 0.69, 0.51, 0.45])
    >>> round(weak.cutoff.item())
    174
    """
    run = Run.of_call(FREQUENCY_SETTINGS, locals())
    response = run_on_trees("frequency response", tree, run, _check_tree, _response_of_tree)
    for name, (verdict, reason) in _PROBLEMS.items():
        cautions = Cautions("frequency response", response[name], "point")
        cautions.note(response[name].to_numpy().ravel(), verdict, reason)
        cautions.warn()
    if (run["h"] == 0).all():
        response.attrs["method"] = "weak limit"
    return response.drop_vars(list(_PROBLEMS))


def _check_tree(tree: Tree, run: Run) -> None:
    """Raise if the tree has no weak limit where one is asked for, or is too large to simulate."""
    check_weak_limit(tree, run)
    if (run["h"] > 0).any():
        length = run["burn_in"] + measured_steps(float(run["period"].max()), run["steps"])
        # Beside a chunk of trains, there are a few floats for each step and for each trial.
        held = (min(run.count, TRIALS) + 100) * length + 64 * run.count
        tasks_that_fit(tree, trial_bytes(site_count(tree), run["refractory_steps"]), held)


def _response_of_tree(tree: Tree, run: Run) -> xr.Dataset:
    points, periods = run.sweep.points, np.atleast_1d(run["period"])
    weak = weak_response(tree, points, periods)
    rows = []
    with reporting("sinusoids", points.size * periods.size) as advanced:
        for index in range(points.size):
            point = points.part(index, index + 1)
            if point.h[0] == 0:
                row = _exact_measures(weak[index], periods)
                advanced(periods.size)
            else:
                with within(advanced):
                    samples = [_simulate(tree, run, point, period) for period in periods.tolist()]
                row = _simulated_measures(np.stack(samples, axis=-1), periods, run)
                row["remembers_start"] |= _burn_in_is_short(tree, run, point)
            rows.append(row)

    found = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    found |= {"weak_gain": abs(weak), "weak_lag": _lag(weak, periods)}
    variables = {name: (("period",)[: values.ndim - 1], values) for name, values in found.items()}
    recorded = Run({**run.settings, "period": run["period"].tolist()})
    coords = {"period": periods, "frequency": ("period", 1000 / periods), "depth": run["depth"]}
    coords["realizations"] = run.count
    response = run_dataset("frequency_response", tree, recorded, variables, **coords)
    response = with_error_labels(response, _LABELS)
    return response if run["period"].ndim else response.squeeze("period")


def _simulate(tree: Tree, run: Run, point: Points, period: float) -> Floats:
    """Run the trials of one point and period, and return jackknife samples of `_projections`."""
    steps, burn_in = measured_steps(period, run["steps"]), run["burn_in"]
    envelope = 1 + run["depth"] * np.sin(2 * np.pi * np.arange(-burn_in, steps) / period)
    settings: dict[str, Any] = {name: values[0] for name, values in point._asdict().items()}
    settings |= {name: run[name] for name in ("refractory_steps", "seed", "threads", "start")}
    projections, numbers = _projections(period, steps), run["realizations"]
    per_chunk = TRIALS * max(1, _BYTES_PER_CHUNK // (TRIALS * envelope.size))
    chunks = [numbers[first : first + per_chunk] for first in range(0, run.count, per_chunk)]
    by_trial = []
    with reporting("trials", len(chunks)) as advanced, within(advanced):
        for chunk in chunks:
            runs = trials(tree, **settings, envelope=envelope, burn_in=0, realizations=chunk)
            # Unlike matmul, einsum makes no copy of the trains in floats.
            by_trial.append(np.einsum("rs,ks->kr", runs["spikes"].data[:, burn_in:], projections).T)
    return grouped_samples(np.concatenate(by_trial))


def _projections(period: float, steps: int) -> Floats:
    """Four rows of weights, whose products with a spike train measure it.

    The first three give the mean rate and the amplitudes of the sine and the cosine, by least
    squares. The last gives the drift: the rate in the last cycles less that in the first cycles.
    """
    phase = 2 * np.pi * np.arange(steps) / period
    harmonic = np.linalg.pinv(np.column_stack([np.ones(steps), np.sin(phase), np.cos(phase)]))
    drift = np.zeros(steps)
    if half := round(round(steps / period) // 2 * period):
        drift[:half] -= 1 / half
        drift[-half:] += 1 / half
    return np.vstack([harmonic, drift])


def _simulated_measures(samples: Floats, periods: Floats, run: Run) -> dict[str, Any]:
    """The variables and problems of one point, from samples as [sample, projection, period]."""
    rate, sine, cosine, drift = samples.swapaxes(0, 1)
    spikes = rate[0] * run.count * [measured_steps(period, run["steps"]) for period in periods]
    with np.errstate(divide="ignore", invalid="ignore"):
        response = (sine - 1j * cosine) / (rate * run["depth"])
        gain, gain_error = abs(response), jackknife_error(abs(response))
        # Lags are compared with the lag of all trials, so that none wraps around to the other end.
        lag_error = jackknife_error(_lag(response / response[0], periods))
        poisson_error = np.sqrt(2 / spikes) / run["depth"]
    noise = np.where(
        np.isfinite(gain_error) & (spikes >= _FEWEST_SPIKES), gain_error, poisson_error
    )
    is_silent, is_clear = spikes == 0, gain[0] > _CLEAR_GAIN * noise
    has_reference = is_clear[periods.argmax()]
    cutoffs = np.array([_cutoff(periods, sample) for sample in widened_samples(gain)])
    cutoffs = np.where(has_reference, cutoffs, np.nan)
    has_cutoff, expects_cutoff = np.isfinite(cutoffs[0]), periods.size > 1 and not is_silent.all()
    # The error of a drift is itself uncertain if there are few trials.
    least_drift = _DRIFT_ERRORS * (1 + 10 / run.count) * jackknife_error(drift)
    drifts = abs(drift[0]) > np.maximum(least_drift, _SLIGHT_DRIFT * rate[0])
    return {
        "rate": rate[0],
        "rate_error": jackknife_error(rate),
        "gain": gain[0],
        "gain_error": gain_error,
        "lag": np.where(is_clear, _lag(response[0], periods), np.nan),
        "lag_error": np.where(is_clear, lag_error, np.nan),
        "cutoff": cutoffs[0],
        "cutoff_error": scatter_error(cutoffs),
        "is_silent": is_silent,
        "is_noisy": ~is_silent & (noise > _ROUGH_GAIN_ERROR),
        "has_no_phase": ~is_silent & ~is_clear,
        "remembers_start": drifts & (spikes >= _FEWEST_SPIKES),
        "lacks_reference": expects_cutoff and not has_reference,
        "never_halves": expects_cutoff and has_reference and not has_cutoff,
        "barely_halves": has_cutoff and np.isnan(cutoffs).mean() > _MOST_SAMPLES_WITHOUT_CUTOFF,
    }


def _exact_measures(weak: NDArray[np.complex128], periods: Floats) -> dict[str, Any]:
    """The variables and problems of a point with h = 0, from its `weak_response`."""
    gain, lag = np.abs(weak), _lag(weak, periods)
    cutoff = _cutoff(periods, gain)
    is_silent, zeros = np.isnan(gain), np.zeros(periods.size)
    return {
        "rate": zeros,
        "rate_error": zeros,
        "gain": gain,
        "gain_error": 0 * gain,
        "lag": lag,
        "lag_error": 0 * gain,
        "cutoff": cutoff,
        "cutoff_error": 0 * cutoff,
        "is_silent": is_silent,
        **dict.fromkeys(("is_noisy", "has_no_phase", "remembers_start"), zeros.astype(bool)),
        "lacks_reference": False,
        "never_halves": periods.size > 1 and np.isnan(cutoff) and not is_silent.all(),
        "barely_halves": False,
    }


def _burn_in_is_short(tree: Tree, run: Run, point: Points) -> bool:
    """Whether the tree is still settling during over 1% of the measured steps."""
    travel = tree.G if point.p_lambda[0] > 0 else 0
    cycle = 1 / point.p_delta[0] + run["refractory_steps"] + 1 / point.p_gamma[0]
    return bool(travel + 2 * cycle - run["burn_in"] > 0.01 * run["steps"])


def _lag(response: NDArray[Any], periods: Floats) -> Floats:
    return np.asarray(np.angle(response) * periods / (2 * np.pi))


def _cutoff(periods: Floats, gain: Floats) -> float:
    """The lowest frequency, in Hz, at which the gain is half that at the longest period, or NaN."""
    order = np.argsort(-periods)
    log_frequency, excess = np.log(1000 / periods[order]), gain[order] - gain[order[0]] / 2
    after = int(np.argmax(excess <= 0))  # 0 if the gain never halves
    if not after:
        return np.nan
    share = excess[after - 1] / (excess[after - 1] - excess[after])
    return float(np.exp((1 - share) * log_frequency[after - 1] + share * log_frequency[after]))
