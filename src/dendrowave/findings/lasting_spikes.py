"""Spikes that last: the dynamic range at the transition, its two thresholds, and the jump of F."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import xarray as xr

from dendrowave.datasets.curves import mean_and_error
from dendrowave.datasets.lookup import by_size
from dendrowave.findings.depths import CASES, Case, limit_of
from dendrowave.findings.study import Entry, Study, Table, estimate, our_statement
from dendrowave.paper.claims.claim import Claim
from dendrowave.paper.claims.criteria import FAIR_RATE, SAME_COUPLING
from dendrowave.paper.claims.evidence import (
    Evidence,
    Measured,
    NotTestableError,
    largest,
    only,
    smallest,
)

Estimate = tuple[float, float]  # a value and its standard error

_RUN_LENGTHS = {"short": "10³", "usual": "10⁴"}  # experiments, and their steps
_MAIN_CASE = "binary_0.5"
_OTHER_CASES = [name for name in CASES if name != _MAIN_CASE]
_BEYOND = 0.02  # the step in p_lambda past the transition, at which F is read again


class _Thresholds(NamedTuple):
    two_site: Estimate
    first: Estimate
    second_measured: Estimate  # in the deepest tree
    second: Estimate  # extrapolated to the infinite tree
    critical_measured: Estimate
    critical: Estimate


def _transitions(run: Evidence) -> Iterator[Entry]:
    for experiment, steps in _RUN_LENGTHS.items():
        critical = by_size(run.dataset(f"{experiment}/critical_coupling"))
        ranges = by_size(run.dataset(f"{experiment}/simulation_dynamic_range"))
        for G in critical["G"].data:
            row, curve = f"G = {G:g}, {steps} steps", ranges.sel(G=G)
            peak = curve.sel(p_lambda=curve["delta"].idxmax("p_lambda"))
            yield Entry(row, "critical p_λ", *estimate(critical.sel(G=G), "p_lambda_c"), 3)
            yield Entry(row, "p_λ of the greatest Δ", peak["p_lambda"].item(), decimals=2)
            yield Entry(row, "that Δ in dB", *estimate(peak), 0)
            yield Entry(row, "Δ at p_λ = 0.66", *estimate(curve.sel(p_lambda=0.66)), 0)


def _distance_of_the_peak(run: Evidence) -> Measured:
    critical, ranges = (
        by_size(run.dataset(f"usual/{name}")).sel(G=[10, 13])
        for name in ("critical_coupling", "simulation_dynamic_range")
    )
    distance = abs(ranges["delta"].idxmax("p_lambda") - critical["p_lambda_c"])
    return largest(distance.assign_coords(error=critical["p_lambda_c_error"].variable))


def _critical_couplings(run: Evidence, case: Case) -> xr.Dataset:
    """The critical couplings of finite trees, along G."""
    parts = []
    for experiment in case.experiments:
        part = by_size(run.dataset(f"{experiment}/critical_coupling"))
        part = part.sel(p_delta=case.p_delta) if "p_delta" in part.dims else part
        # A few runs give an erratic error, so trees with as many runs share their root mean square.
        errors = part["p_lambda_c_error"]
        pooled = xr.full_like(errors, (errors**2).mean().item() ** 0.5)
        parts.append(part.assign(p_lambda_c_error=pooled).reset_coords(drop=True))
    return xr.concat(parts, "G")


def _thresholds(run: Evidence, name: str) -> _Thresholds:
    by_depth = run.dataset(f"thresholds/{name}")
    first, second = (by_depth.sel(threshold=which) for which in ("first", "second"))
    finite = _critical_couplings(run, CASES[name])
    return _Thresholds(
        two_site=(by_depth["p_lambda_c_2s"].item(), np.nan),
        first=estimate(first.isel(G=-1), "p_lambda_c"),
        second_measured=estimate(second.isel(G=-1), "p_lambda_c"),
        second=limit_of(second),
        critical_measured=estimate(finite.isel(G=-1), "p_lambda_c"),
        critical=limit_of(finite),
    )


def _threshold_table(run: Evidence) -> Iterator[Entry]:
    rows = (
        "2S",
        "first threshold",
        "second threshold, in the deepest tree",
        "second threshold, extrapolated",
        "critical coupling, in the deepest tree",
        "critical coupling, extrapolated",
    )
    for name, case in CASES.items():
        for row, found in zip(rows, _thresholds(run, name), strict=True):
            yield Entry(row, f"k = {case.k}, p_δ = {case.p_delta}", *found, 3)


def _distance(
    pick: Callable[[xr.DataArray], Measured],
    fields: tuple[str, str],
    names: list[str],
    run: Evidence,
) -> Measured:
    """How far apart two fields of _Thresholds lie, in the named case that `pick` selects."""
    cases = [_thresholds(run, name)._asdict() for name in names]
    values, errors = np.array([[case[field] for field in fields] for case in cases]).T
    coords = {"case": names, "error": ("case", np.hypot(*np.nan_to_num(errors)))}
    return pick(xr.DataArray(abs(values[0] - values[1]), coords, "case"))


def _just_above_the_transition(run: Evidence) -> Iterator[tuple[xr.Dataset, xr.Dataset]]:
    """For each tree, the survey at the weakest coupling at which all runs last, and just beyond."""
    survey = run.dataset("checks/two_thresholds")
    for G in survey["G"].data:
        tree = survey.sel(G=G)
        all_last = tree["lasts"].all("realization")
        if not all_last.any():
            raise NotTestableError(f"At G = {G}, some runs die at every coupling.")
        onset = all_last.idxmax("p_lambda").item()
        yield tree.sel(p_lambda=onset), tree.sel(p_lambda=onset + _BEYOND, method="nearest")


def _activity_at_the_second_threshold(run: Evidence) -> Estimate:
    """F with the tips driven. Its error includes that of the threshold."""
    F, noise = mean_and_error(run.dataset("checks/two_thresholds")["F_tips"])
    coupling, shift = _thresholds(run, _MAIN_CASE).second
    low, middle, high = np.interp(coupling + shift * np.array([-1, 0, 1]), F["p_lambda"], F)
    return middle, np.hypot((high - low) / 2, np.interp(coupling, F["p_lambda"], noise))


def _jumps(run: Evidence) -> Iterator[Entry]:
    beyond, driven = f"F at {_BEYOND} more", "the same, with the tips driven"
    for onset, later in _just_above_the_transition(run):
        row = f"G = {onset['G'].item()}"
        yield Entry(row, "weakest p_λ at which all runs last", onset["p_lambda"].item(), decimals=3)
        for column, runs in (
            ("F there", onset["F"]),
            (beyond, later["F"]),
            (driven, later["F_tips"]),
        ):
            F, error = mean_and_error(runs)
            yield Entry(row, column, F.item(), error.item(), 3)


def _limit_table(run: Evidence) -> Iterator[Entry]:
    survey, row = run.dataset("checks/two_thresholds"), "F"
    yield Entry(row, "simulated with the tips driven", *_activity_at_the_second_threshold(run), 3)
    coupling, _ = _thresholds(run, _MAIN_CASE).second
    yield Entry(row, "2S", np.interp(coupling, survey["p_lambda"], survey["F_2s"]), decimals=3)


def _jump_in_the_deepest_tree(run: Evidence) -> Measured:
    *_, (_, later) = _just_above_the_transition(run)
    F, error = mean_and_error(later["F"])
    return only(F.assign_coords(error=error))


def _limit_of_the_jump(run: Evidence) -> Measured:
    F, error = _activity_at_the_second_threshold(run)
    return only(xr.DataArray(F, {"error": error}))


_FAR_FROM_SILENT = FAIR_RATE.denied()._replace(unit="")  # when spikes last, F is a share of time
STUDY = Study(
    reads=[
        *(f"experiments/{name}/simulation_dynamic_range.nc" for name in _RUN_LENGTHS),
        *(f"experiments/{name}/critical_coupling.nc" for name in _RUN_LENGTHS),
        *(
            f"experiments/{name}/critical_coupling.nc"
            for case in CASES.values()
            for name in case.experiments
        ),
        *(f"thresholds/{name}.nc" for name in CASES),
        "checks/two_thresholds.nc",
    ],
    tables=[
        Table("transition", "The dynamic range at the transition", "p_δ = 0.5", _transitions),
        Table("thresholds", "The two thresholds", "p_λ", _threshold_table),
        Table("jump", "The root's activity just above the transition", "p_δ = 0.5", _jumps),
        Table(
            "jump_limit", "The root's activity at the second threshold", "p_δ = 0.5", _limit_table
        ),
    ],
    statements=[
        our_statement(
            "range_at_transition",
            "The dynamic range is greatest where lasting activity begins, as Gollo, Kinouchi & "
            "Copelli (2013) state.",
            Claim(
                "range_at_transition",
                "largest distance in p_lambda from the greatest Δ to the critical coupling, at "
                "G = 10 and 13",
                SAME_COUPLING,
                _distance_of_the_peak,
            ),
        ),
        our_statement(
            "second_threshold",
            "Lasting spikes have two thresholds, and the critical coupling of ever deeper trees "
            "tends to the second.",
            Claim(
                "critical_is_second",
                "distance in p_lambda from its limit to the second threshold, at k = 2 and "
                "p_delta = 0.5",
                SAME_COUPLING,
                partial(_distance, largest, ("critical", "second"), [_MAIN_CASE]),
            ),
            Claim(
                "critical_is_not_first",
                "smallest distance from its limit to the first threshold, in all four cases",
                SAME_COUPLING.exceeded(),
                partial(_distance, smallest, ("critical", "first"), list(CASES)),
            ),
        ),
        our_statement(
            "second_threshold_elsewhere",
            "It tends to the second threshold at other p_delta, and at k = 3, too.",
            Claim(
                "critical_is_second_elsewhere",
                "largest distance in p_lambda between them, in the other three cases",
                SAME_COUPLING,
                partial(_distance, largest, ("critical", "second"), _OTHER_CASES),
            ),
        ),
        our_statement(
            "two_site_first_threshold",
            "2S has its threshold where the infinite tree has its first.",
            Claim(
                "two_site_first_threshold",
                "largest distance in p_lambda between them",
                SAME_COUPLING,
                partial(_distance, largest, ("two_site", "first"), list(CASES)),
            ),
        ),
        our_statement(
            "jump_stays",
            "The rise of F at the critical coupling does not vanish in deep trees.",
            Claim(
                "jump_in_deepest_tree",
                f"F at G = 16, at a p_lambda {_BEYOND} past the transition",
                _FAR_FROM_SILENT,
                _jump_in_the_deepest_tree,
            ),
            Claim(
                "jump_stays",
                "F with the tips driven, at the second threshold",
                _FAR_FROM_SILENT,
                _limit_of_the_jump,
            ),
        ),
    ],
)
