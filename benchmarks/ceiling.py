"""Try to break the explanation of the peak of Δ. Nothing here is timed."""

import csv
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import dendrowave as dw
from benchmarks.measuring import Row
from dendrowave.automaton.sparse import mean_interval
from dendrowave.paper.ceiling import intervals, rate_at

_CHAINS = Path(__file__).parents[1] / "tests/data/reference/ceiling.csv"
_RATES = np.logspace(-18, -2, 33)
_RUNS, _AGREEMENT = 10, 4.5


def ceiling() -> Iterator[Row]:
    yield from _against_chains()
    yield from _onsets()
    yield from _broken_waves()
    yield from _random_recovery()
    yield from _pair_cause()
    yield Row("the bound on Δ for all G, at p_γ = 1", f"{bound():.1f} dB")


def bound() -> float:
    """As docs/findings.md derives it. F10 is 1/30, and a lone site has F90 at p_h = 3/4."""
    z = np.linspace(0.01, 0.707, 1000)
    link = z**3 * (1 + z) / (1 - np.sqrt(2) * z) ** 2
    return float(10 * np.log10(np.log(4) / (z**30 / link).max()))


def _chains() -> list[list[float]]:
    with _CHAINS.open() as file:
        return [[float(cell) for cell in row] for row in list(csv.reader(file))[1:]]


def _interval(G: int, h: float, **model: float) -> tuple[float, float]:
    stimuli_a_step = 3 * 2**G * h
    steps, runs = 600 + round(100 / stimuli_a_step), 20 if stimuli_a_step > 5 else 200
    run = partial(mean_interval, G, h, 1, steps=steps, burn_in=200, seed=0, **model)
    found = np.array([run(realization=number) for number in range(runs)])
    return found.mean(), found.std(ddof=1) / runs**0.5


def _threshold(G: int, level: float, p_lambda: float, **model: float) -> float:
    """The stimulus at which F is `level`, in dB."""
    run = partial(mean_interval, p_lambda=p_lambda, seed=0, **model)
    return float(10 * np.log10(rate_at(level, _RATES, intervals(G, _RATES, level, run, _RUNS))[0]))


def _against_chains() -> Iterator[Row]:
    scores = []
    for G, h, F, F_error in _chains():
        interval, error = _interval(int(G), h, p_gamma=1)
        scores.append(abs(interval - 1 / F) / np.hypot(error, F_error / F**2))
    result = f"within {max(scores):.1f} standard errors"
    measure = "sparse simulation against the longest chain, G = 15 to 28"
    yield Row(measure, result, f"≤ {_AGREEMENT}", max(scores) <= _AGREEMENT)


def _onsets() -> Iterator[Row]:
    for p_gamma, share in ((0.5, 0.2), (0.9, 0.1), (0.5, 0.1), (0.2, 0.1), (0.5, 0.05)):
        level = share / (2 + 1 / p_gamma)
        rate = partial(_threshold, level=level, p_gamma=p_gamma)
        G = next(G for G in range(5, 45) if rate(G, p_lambda=1) > rate(G, p_lambda=0.97) + 1)
        measure = f"first G where p_λ = 1 needs 1 dB more than 0.97 for {share:.0%} of F_max"
        yield Row(f"{measure}, p_γ = {p_gamma}", f"{G}, at an interval of {1 / level:.0f} steps")


def _broken_waves() -> Iterator[Row]:
    for p_lambda, beta in ((1, 1), (0.999, 1), (0.99, 1), (0.97, 1), (1, 0.97), (1, 0), (0.97, 0)):
        h10 = [_threshold(G, 0.025, p_lambda, beta=beta) for G in (20, 25, 30)]
        measure = f"h10 at G = 20, 25, 30, p_λ = {p_lambda}, β = {beta}"
        yield Row(measure, ", ".join(f"{one:.1f}" for one in h10) + " dB")


def _random_recovery() -> Iterator[Row]:
    """Both have a mean refractory time of two steps, but only the first can block a wave."""
    for model in ({"p_gamma": 0.5}, {"p_gamma": 1, "refractory_steps": 2}):
        run = partial(dw.simulate, h=1e-3, p_lambda=1, steps=1500, realizations=1, **model)
        found = (1 / run(dw.cayley_tree(G))["F"].item() for G in (15, 20))
        yield Row(f"1/F at G = 15, 20, h = 0.001, {model}", "{:.1f}, {:.1f}".format(*found))


def _pair_cause() -> Iterator[Row]:
    def solved(G: int, h: float, **options: Any) -> float:
        return 1 / dw.solve("pair_cause", dw.cayley_tree(G), h=h, p_lambda=1, **options)["F"].item()

    for G, h, F, F_error in _chains():
        measure = f"1/F at G = {G:g}, h = {h}, p_γ = 1: longest chain; `pair_cause`, memory 64"
        theory = solved(int(G), h, p_gamma=1, memory=64)
        yield Row(measure, f"{1 / F:.1f} ± {F_error / F**2:.2f}; {theory:.1f}")
    for G, h in ((25, 1e-9), (25, 1e-8), (30, 1e-9), (30, 1e-8), (23, 1e-6)):
        simulated = "{:.1f} ± {:.1f}".format(*_interval(G, h))
        measure = f"1/F at G = {G}, h = {h}: simulated; `pair_cause`; with memory 64"
        yield Row(measure, f"{simulated}; {solved(G, h):.1f}; {solved(G, h, memory=64):.1f}")
