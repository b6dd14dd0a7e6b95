"""How soon the root follows a step of the stimulus, and how fast a sinusoid."""

from collections.abc import Iterator

import numpy as np

from dendrowave.findings.study import Entry, Study, Table, estimate
from dendrowave.paper.claims.evidence import Evidence

_SIZES, _COUPLINGS = (4, 7, 10), (0.5, 0.7, 0.9)
_PERIODS_SHOWN = (200, 20, 5)


def _weak_rise_time(G: int, p_lambda: float) -> float:
    """The exact rise time of a binary tree under a weak step, whose waves never meet.

    After t steps, the waves from the generations up to t have begun to arrive.
    """
    generation = np.arange(G + 1)
    sites = np.where(generation > 0, 1.5 * 2.0**generation, 1)
    rate = np.cumsum(sites * p_lambda**generation)
    return float(np.interp(rate[-1] / 2, rate, generation))


def _rise_times(run: Evidence) -> Iterator[Entry]:
    evoked = run.dataset("step/evoked_response")
    for G in _SIZES:
        for p_lambda in _COUPLINGS:
            row, column = f"G = {G}", f"p_λ = {p_lambda}"
            yield Entry(row, column, _weak_rise_time(G, p_lambda))
            point = evoked.sel(tree=f"G{G}", h=1e-4, p_lambda=p_lambda)
            yield Entry(row, column, *estimate(point, "rise_time"))
    for p_lambda in _COUPLINGS:
        longest = evoked["rise_time"].sel(h=0.1, p_lambda=p_lambda).max().item()
        yield Entry("the longest of these trees, at h = 0.1 kHz", f"p_λ = {p_lambda}", longest)


def _cutoffs(run: Evidence) -> Iterator[Entry]:
    cutoff = run.dataset("bandwidth/frequency_response")["cutoff"]
    for G in _SIZES:
        for p_lambda in _COUPLINGS:
            value = cutoff.sel(tree=f"G{G}", p_lambda=p_lambda).item()
            yield Entry(f"G = {G}", f"p_λ = {p_lambda}", value, decimals=0)


def _saturation(run: Evidence) -> Iterator[Entry]:
    response = run.dataset("bandwidth_saturated/frequency_response").sel(tree="G10")
    for period in _PERIODS_SHOWN:
        column, points = f"gain at {1000 / period:g} Hz", response.sel(period=period).squeeze()
        yield Entry("h → 0", column, points["weak_gain"][0].item(), decimals=2)
        for h in points["h"].data:
            yield Entry(
                f"h = {h:.0e} kHz".replace("e-0", "e-"),
                column,
                *estimate(points.sel(h=h), "gain"),
                2,
            )


STUDY = Study(
    reads=[
        "experiments/step/evoked_response.nc",
        "experiments/bandwidth/frequency_response.nc",
        "experiments/bandwidth_saturated/frequency_response.nc",
    ],
    tables=[
        Table("rise_time", "The rise time after a step", "ms, as h → 0; at 1e-4 kHz", _rise_times),
        Table("cutoff", "The cutoff for weak sinusoids", "Hz, as h → 0", _cutoffs),
        Table("saturation", "Saturation flattens the gain", "G = 10, p_λ = 0.9", _saturation),
    ],
)
