"""How far each theory is from the simulations."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from dendrowave.findings.study import Entry, Study, Table, our_statement
from dendrowave.paper import design as paper
from dendrowave.paper.claims.claim import Claim
from dendrowave.paper.claims.criteria import CLOSE_RATE, FAIR_RATE
from dendrowave.paper.claims.evidence import Evidence, Measured, largest

_THEORIES = ("ew", "pair", "pair_cause")
_UP_TO_08 = {"p_lambda": slice(0, 0.8)}
# The row, its experiment, and the points that it covers. The rows that need cells come last.
_CASES: list[tuple[str, str, dict[str, Any]]] = [
    *((f"G = {G}, p_λ up to 0.8", "paper_sizes", {"tree": f"G{G}", **_UP_TO_08}) for G in (10, 20)),
    *((f"G = {G}, p_λ up to 1", "paper_sizes", {"tree": f"G{G}"}) for G in paper.SIZES),
    ("β = 0", "errors_beta", {"beta": 0}),
    ("β = 0.5", "errors_beta", {"beta": 0.5}),
    ("a = 0.5", "errors_gradient", {}),
    ("p_γ = 0.1", "errors_recovery", {"p_gamma": 0.1}),
    ("p_γ = 0.9", "errors_recovery", {"p_gamma": 0.9}),
    ("p_γ = 0.9, G = 17, p_λ from 0.93 to 0.99", "errors_large_fast_recovery", {}),
    ("k = 3, G = 7", "errors_branching", {}),
    ("a Purkinje cell", "errors_cells", {"tree": "Purkinje"}),
    ("a CA1 pyramidal cell", "errors_cells", {"tree": "CA1"}),
]
# By p_delta, the ranges of p_lambda that get a row. At 0.5, 0.43 is just below the threshold of
# `pair`, and the next range runs from there to the simulated one.
_LASTING_RANGES: dict[float, list[tuple[float, float]]] = {
    0.5: [(0.4, 0.42), (0.43, 0.43), (0.44, 0.5), (0.55, 1)],
    0.9: [(0.4, 1)],
}


def _largest_error(run: Evidence, experiment: str, file: str, where: dict[str, Any]) -> float:
    """`file` is a theory's dataset, such as "ew" or "ew_dynamic_range"."""
    is_range = file.endswith("_dynamic_range")
    theory = run.dataset(f"{experiment}/{file}")["delta" if is_range else "F"]
    if is_range:
        simulated = run.dataset(f"{experiment}/simulation_dynamic_range")["delta"]
    else:
        simulated = run.dataset(f"{experiment}/simulation")["F"].mean("realization")
    return float(abs(theory - simulated).sortby("p_lambda").sel(where).max(skipna=False))


def _errors(run: Evidence) -> Iterator[Entry]:
    for row, experiment, where in _CASES:
        for theory in _THEORIES:
            for file, decimals in ((theory, 3), (f"{theory}_dynamic_range", 1)):
                error = _largest_error(run, experiment, file, where)
                yield Entry(row, theory, error, decimals=decimals)


def _errors_with_lasting_spikes(run: Evidence) -> Iterator[Entry]:
    for p_delta, ranges in _LASTING_RANGES.items():
        for low, high in ranges:
            row = f"p_δ = {p_delta}, p_λ " + (f"from {low} to {high}" if low < high else f"= {low}")
            where = {"p_delta": p_delta, "p_lambda": slice(low, high)}
            for theory in _THEORIES[1:]:
                error = _largest_error(run, "errors_lasting", theory, where)
                yield Entry(row, theory, error, decimals=3)


def _error_at_the_papers_parameters(theory: str, run: Evidence) -> Measured:
    sizes = list(paper.SIZES)
    return largest(abs(run.F("sizes", theory, G=sizes) - run.F("sizes", "simulation", G=sizes)))


_QUANTITY = "largest error in F of {}, for G = 5 to 20 and every h and p_lambda"
STUDY = Study(
    reads=[
        *(
            f"experiments/{experiment}/{method}{ending}"
            for _, experiment, _ in _CASES
            for method in ("simulation", *_THEORIES)
            for ending in (".nc", "_dynamic_range.nc")
        ),
        *(f"experiments/errors_lasting/{method}.nc" for method in ("simulation", *_THEORIES[1:])),
    ],
    tables=[
        Table(
            "theory_errors", "Largest errors of the theories: F in kHz; Δ in dB", "case", _errors
        ),
        Table(
            "theory_errors_lasting",
            "Largest errors in F when spikes last",
            "G = 10",
            _errors_with_lasting_spikes,
        ),
    ],
    statements=[
        our_statement(
            "better_theory",
            "At the paper's parameters, pair_cause follows simulations very closely even at the "
            "strong couplings where EW does not.",
            *(
                Claim(
                    f"{theory}_error",
                    _QUANTITY.format(label),
                    criterion,
                    partial(_error_at_the_papers_parameters, theory),
                )
                for theory, label, criterion in (
                    ("pair_cause", "pair_cause", CLOSE_RATE),
                    ("ew", "EW", FAIR_RATE.denied()),
                )
            ),
        )
    ],
)
