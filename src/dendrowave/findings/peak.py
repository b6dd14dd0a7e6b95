"""The peak of the dynamic range, just short of perfect coupling."""

from collections.abc import Iterator
from typing import Any

from dendrowave.findings.study import Entry, Study, Table, difference, estimate, our_statement
from dendrowave.paper.claims.claim import Claim
from dendrowave.paper.claims.criteria import at_least
from dendrowave.paper.claims.evidence import Evidence, Measured, only

_PEAK = 0.97
_CLEAR_GAP = at_least(1, 0.1, "dB")  # more than the audit lets pass as "roughly unchanged"


def _ranges(run: Evidence) -> Iterator[Entry]:
    whole, sparse = (
        run.dataset("paper_sizes/simulation_dynamic_range"),
        run.dataset("checks/ceiling"),
    )
    for p_lambda in (_PEAK, 1):
        for G in (10, 15, 20):
            point = whole.sel(tree=f"G{G}", p_lambda=p_lambda)
            yield Entry(f"p_λ = {p_lambda}, every site simulated", f"G = {G}", *estimate(point))
    for G in (10, 15, 20, 25, 30):
        for p_lambda in (_PEAK, 1):
            point = sparse.sel(G=G, p_lambda=p_lambda)
            yield Entry(f"p_λ = {p_lambda}, sparse simulation", f"G = {G}", *estimate(point))
        yield Entry("p_λ = 1, EW", f"G = {G}", sparse["delta_ew"].sel(G=G, p_lambda=1).item())


def _fall_beyond_the_peak(run: Evidence) -> Measured:
    peak, end = (run.delta("sizes", "simulation", G=20, p_lambda=p) for p in (_PEAK, 1))
    return only(peak - end)


def _growth_of_the_fall(run: Evidence) -> Measured:
    def fall(G: int) -> Any:
        ranges = run.dataset("checks/ceiling").sel(G=G)
        return difference(ranges.sel(p_lambda=_PEAK), ranges.sel(p_lambda=1))

    large, small = fall(30), fall(20)
    error = (large["error"].item() ** 2 + small["error"].item() ** 2) ** 0.5
    return only((large - small.item()).assign_coords(error=error))


STUDY = Study(
    reads=[
        "experiments/paper_sizes/simulation.nc",
        "experiments/paper_sizes/simulation_dynamic_range.nc",
        "checks/ceiling.nc",
    ],
    tables=[Table("peak", "The dynamic range at and near perfect coupling", "Δ in dB", _ranges)],
    statements=[
        our_statement(
            "peak",
            "In large trees, the dynamic range peaks short of perfect coupling.",
            Claim(
                "peak",
                "fall of Δ from p_lambda = 0.97 to 1, at G = 20",
                _CLEAR_GAP,
                _fall_beyond_the_peak,
            ),
            Claim(
                "peak_grows",
                "growth of that fall from G = 20 to 30, in sparse simulations",
                _CLEAR_GAP,
                _growth_of_the_fall,
            ),
        )
    ],
)
