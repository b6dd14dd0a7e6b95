"""Each criterion gives its verdict on real data, and the opposite on tampered data."""

import math

import numpy as np
import pytest
import xarray as xr

from dendrowave.paper import design as paper
from dendrowave.paper.claims import misprints
from dendrowave.paper.claims.claim import judge
from dendrowave.paper.claims.table import CLAIMS
from dendrowave.paper.results import Results
from dendrowave.paper.verdicts import FAILS, HOLDS, NOT_TESTABLE, ROUGHLY

pytestmark = pytest.mark.xdist_group("quick")


@pytest.fixture(scope="module")
def full_sized(quick):
    """The quick datasets relabelled as a full run's, so that every statement gets a verdict."""
    results = Results.from_files(map(str, quick[0].rglob("*.nc")))
    for key, dataset in results.datasets.items():
        if key.startswith("paper_sizes/"):
            dataset = dataset.isel(tree=[0, 1, 1, 1]).assign_coords(G=("tree", list(paper.SIZES)))
            if "delta" in dataset:
                dataset["delta"] = dataset["delta"] + dataset["G"] / 5
        if key.startswith("paper_retina/"):
            dataset = dataset.assign_coords(G=("tree", [15]))
        if key.endswith("/simulation"):
            dataset = dataset.isel(realization=[0, 1] * 3).assign_attrs(
                provenance='{"steps": 10000}'
            )
        results.datasets[key] = dataset
    return results


def uncoupled(F):
    return xr.zeros_like(F) + F.sel(p_lambda=0, drop=True)


def out_of_order(values):
    return values + 0.06 * (values["order"] == "CAB")


THRESHOLDS = paper.THRESHOLDS
# By the start of a claim's name: (dataset, variable, a change that makes the statement false).
VIOLATIONS = {
    "compression": ("paper_sizes/simulation_dynamic_range", "delta", uncoupled),
    "double_sigmoid": ("paper_sizes/simulation", "F", uncoupled),
    "ew_double_sigmoid": ("paper_sizes/ew", "F", uncoupled),
    "screening": ("paper_sizes/simulation", "F", lambda F: F.cumulative("p_lambda").max()),
    "delta_grows": ("paper_sizes/simulation_dynamic_range", "delta", lambda delta: 100 - delta),
    "gain_control": ("paper_sizes/simulation", "F", uncoupled),
    "1s_threshold": (THRESHOLDS, "threshold", lambda p: 1.2 * p),
    "1s_layered_threshold": (THRESHOLDS, "threshold", lambda p: 1.2 * p),
    "1s_lines_split": (THRESHOLDS, "threshold", lambda p: 0 * p + p["beta"] / p["G"]),
    "1s_layers_coincide": ("paper_infinite/1s", "F", lambda F: F / 2),
    "1s_exponent_beta": (THRESHOLDS, "F_above", np.sqrt),
    "1s_exponent_delta": (THRESHOLDS, "F_critical", np.sqrt),
    "1s_amplitude": (THRESHOLDS, "F_above", lambda F: 1.2 * F),
    "1s_linear_response": (THRESHOLDS, "F_below", lambda F: 1.2 * F),
    "2s_threshold": (THRESHOLDS, "threshold_2s", lambda p: 1.2 * p),
    "1s_peak": ("paper_coupling/1s_dynamic_range", "delta", lambda delta: delta.roll(p_lambda=10)),
    "2s_peak": ("paper_infinite/2s_dynamic_range", "delta", lambda delta: delta.roll(p_lambda=10)),
    "1s_weak": ("paper_sizes/1s", "F", lambda F: F / 2),
    "2s_weak": ("paper_infinite/2s", "F", lambda F: F / 2),
    "1s_strong": ("paper_sizes/simulation", "F", "paper_sizes/1s"),
    "2s_strong": ("paper_sizes/simulation", "F", "paper_infinite/2s"),
    "no_sustained": ("extinction/", "lifetime", lambda steps: steps.where(steps < 10, math.inf)),
    "extinction_time": ("extinction/", "lifetime", lambda steps: steps**2),
    "ew_no_transition": ("paper_coupling/ew", "F", lambda F: F + 1e-3),
    "lasting_spikes": ("paper_lasting/simulation", "F", uncoupled),
    "ew_up_to": ("paper_sizes/ew", "F", uncoupled),
    "ew_G": ("paper_sizes/ew", "F", uncoupled),
    "ew_a": ("paper_gradient/ew", "F", lambda F: F / 2),
    "ew_delta": ("paper_sizes/ew_dynamic_range", "delta", uncoupled),
    "ew_beta": ("paper_beta/ew_dynamic_range", "delta", uncoupled),
    "order_delta": (
        "paper_orders/ew_dynamic_range",
        "delta",
        lambda delta: delta + 2 * (delta["order"] == "CAB"),
    ),
    "order_": ("paper_orders/ew", "F", out_of_order),
    "retina_sets": ("paper_retina/ew", "F", lambda F: F / 2),
}


def tampered(results, prefix, variable, change):
    datasets = dict(results.datasets)
    for key in (
        key
        for key in datasets
        if key == prefix or (prefix.endswith("/") and key.startswith(prefix))
    ):
        old = datasets[key][variable]
        if isinstance(change, str):  # take another dataset's curves
            new = xr.zeros_like(old) + datasets[change]["F"].isel(tree=-1, drop=True)
        else:
            new = change(old)
        datasets[key] = datasets[key].assign(
            {variable: old.copy(data=new.transpose(*old.dims).data)}
        )
    return Results(datasets)


@pytest.mark.parametrize(
    "claim",
    [claim for claim in CLAIMS if not claim.name.startswith(("printed", "retina_measurements"))],
    ids=lambda claim: claim.name,
)
def test_each_criterion_fails_on_data_that_violate_it(claim, full_sized):
    violation = next(one for start, one in VIOLATIONS.items() if claim.name.startswith(start))
    assert judge(claim, full_sized).verdict in (HOLDS, ROUGHLY)
    assert judge(claim, tampered(full_sized, *violation)).verdict == FAILS


@pytest.mark.parametrize("claim", misprints.CLAIMS[:3], ids=lambda claim: claim.name)
def test_a_misprint_fails_and_its_correction_holds(claim, full_sized):
    equation, derived = claim.measure.args
    corrected = misprints.compare(lambda sample, _: equation(sample, True), derived, full_sized)
    assert judge(claim, full_sized).verdict == FAILS
    assert claim.criterion.verdict(corrected.value) == HOLDS


def test_the_printed_amplitude_would_hold_on_data_that_followed_it(full_sized):
    claim = misprints.CLAIMS[3]
    assert judge(claim, full_sized).verdict == FAILS
    as_printed = tampered(
        full_sized, THRESHOLDS, "F_critical", lambda F: 0 * F + np.sqrt(F["h"] / (25 / 12))
    )
    assert judge(claim, as_printed).verdict == HOLDS


def test_other_parameters_than_the_papers_test_nothing(full_sized):
    datasets = dict(full_sized.datasets)
    datasets["paper_gradient/ew"] = datasets["paper_gradient/ew"].assign_coords(p_gamma=0.4)
    finding = judge(next(claim for claim in CLAIMS if claim.name == "ew_a0"), Results(datasets))
    assert finding.verdict == NOT_TESTABLE
    assert "p_gamma" in finding.note
