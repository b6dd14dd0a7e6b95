"""Each claim holds on real data, and fails where its effect is absent or its agreement broken."""

import csv
import itertools
import math
import re

import numpy as np
import pytest
import xarray as xr
from support import DATA, GRID, outside_data

import dendrowave as dw
from dendrowave.paper import design as paper
from dendrowave.paper.claims import equations
from dendrowave.paper.claims.claim import Claim, Statement, judge
from dendrowave.paper.claims.criteria import at_most
from dendrowave.paper.claims.evidence import Evidence, Measured, largest
from dendrowave.paper.claims.table import STATEMENTS, audit, write_csv
from dendrowave.paper.results import Results
from dendrowave.paper.verdicts import FAILS, HOLDS, NOT_TESTABLE, ROUGHLY, TOO_CLOSE, tally

pytestmark = pytest.mark.xdist_group("quick")

CLAIMS = {claim.name: claim for statement in STATEMENTS for claim in statement.claims}
SIMULATED, ORDERS, THRESHOLDS = "paper_sizes/simulation", "paper_orders/ew", "checks/thresholds"
TWO_THRESHOLDS = "checks/two_thresholds"


@pytest.fixture(scope="module")
def as_run(quick):
    files = (path for path in quick[0].rglob("*.nc") if not path.stem.endswith("_range"))
    return Results.from_files(map(str, files)).datasets


@pytest.fixture(scope="module")
def clear_cut(as_run):
    """The quick datasets without noise, and with EW on the large trees: every claim is decided."""
    datasets = dict(as_run)
    sweep = {name: as_run[SIMULATED][name].values for name in ("h", "p_lambda")}
    large = [dw.solve("ew", dw.cayley_tree(G), **sweep)["F"].values for G in paper.SIZES[2:]]
    for key, dataset in as_run.items():
        if key in (SIMULATED, "paper_sizes/ew"):
            dataset = dataset.isel(tree=[0, 1, 1, 1]).assign_coords(G=("tree", list(paper.SIZES)))
            dataset["F"].transpose(..., "tree", "h", "p_lambda")[..., 2:, :, :] = large
        if key.startswith("paper_retina/"):
            dataset = dataset.assign_coords(G=("tree", [15]))
        if key == TWO_THRESHOLDS:  # with the chance that critical bond percolation gets so far
            beyond = itertools.accumulate(range(20), lambda P, _: P - P**2 / 4, initial=1.0)
            chance = xr.DataArray(list(beyond), dims="generation").expand_dims(group=2)
            dataset = dataset.drop_dims("group").drop_vars("generation").assign(reach_chance=chance)
            dataset["p_lambda_c_error"] = 0 * dataset["p_lambda_c_error"]
        if key.endswith("/simulation"):
            dataset = dataset.assign(F=0 * dataset["F"] + dataset["F"].mean("realization"))
        datasets[key] = dataset
    return datasets


def finding(claim, datasets):
    return judge(Statement("", "", "", "", [CLAIMS[claim]]), Evidence(Results(datasets)))[0]


def tampered(datasets, prefix, variable, change):
    """`change` is a function of the variable, or a dataset whose curves take its place."""
    changed = dict(datasets)
    for key, dataset in datasets.items():
        if prefix in (key, dataset.attrs["kind"]):
            old = dataset[variable]
            if isinstance(change, str):
                other = datasets[change]["F"].reset_coords(drop=True)
                G = datasets[change]["G"].values.tolist()
                other = other.isel(tree=G.index(10) if 10 in G else 0, drop=True)
                other = other.isel(realization=0, drop=True, missing_dims="ignore")
                new = 0 * old + other.reindex_like(old, method="nearest")
            else:
                new = 0 * old + change(old)
            changed[key] = dataset.assign({variable: old.copy(data=new.transpose(*old.dims).data)})
    return changed


def alike(**where):
    return lambda values: values.sel(where, drop=True)


uncoupled = alike(p_lambda=0)


# By the start of a claim's name: (dataset or kind, variable, change).
WITHOUT_THE_EFFECT = {
    "compression": (SIMULATED, "F", uncoupled),
    "double_sigmoid": (SIMULATED, "F", uncoupled),
    "ew_double_sigmoid": ("paper_sizes/ew", "F", uncoupled),
    "screening": (SIMULATED, "F", uncoupled),
    "delta_grows_with_G": (SIMULATED, "F", lambda F: F.isel(tree=0, drop=True)),
    "delta_grows_with_coupling": (SIMULATED, "F", uncoupled),
    "gain_control": (SIMULATED, "F", uncoupled),
    "1s_lines_split": (THRESHOLDS, "threshold", alike(G=math.inf)),
    "1s_peak": ("paper_coupling/1s", "F", uncoupled),
    "2s_peak": ("paper_infinite/2s", "F", uncoupled),
    "1s_strong": (SIMULATED, "F", "paper_sizes/1s"),
    "2s_strong": (SIMULATED, "F", "paper_infinite/2s"),
    "1s_delta": ("paper_sizes/1s", "F", SIMULATED),
    "2s_delta": ("paper_infinite/2s", "F", SIMULATED),
    "lasting_spikes": ("paper_lasting/simulation", "F", uncoupled),
    "ew_intermediate_h": (SIMULATED, "F", "paper_coupling/ew"),
    "order_C_first": (ORDERS, "F", alike(order="ABC")),
    "two_thresholds": (TWO_THRESHOLDS, "p_lambda_c", alike(threshold="first")),
}
WITH_THE_OPPOSITE = {
    "screening": (SIMULATED, "F", lambda F: F.cumulative("p_lambda").max()),
    "delta_grows_with_G": (SIMULATED, "F", lambda F: F.roll(tree=1)),
    "delta_grows_with_coupling": (SIMULATED, "F", lambda F: F.roll(p_lambda=1)),
    "order_C_first": (ORDERS, "F", lambda F: 0.25 - F),
    "1s_threshold": (THRESHOLDS, "threshold", lambda p: 1.2 * p),
    "1s_layered_threshold": (THRESHOLDS, "threshold", lambda p: 1.2 * p),
    "1s_layers_coincide": ("paper_infinite/1s", "F", lambda F: F / 2),
    "1s_exponent_beta": (THRESHOLDS, "F_above", np.sqrt),
    "1s_exponent_delta": (THRESHOLDS, "F_critical", np.sqrt),
    "1s_amplitude": (THRESHOLDS, "F_above", lambda F: 1.2 * F),
    "1s_critical_amplitude": (THRESHOLDS, "F_critical", lambda F: 1.2 * F),
    "1s_linear_response": (THRESHOLDS, "F_below", lambda F: 1.2 * F),
    "2s_threshold": (THRESHOLDS, "threshold_2s", lambda p: 1.2 * p),
    "1s_weak": ("paper_sizes/1s", "F", lambda F: F / 2),
    "2s_weak": ("paper_infinite/2s", "F", lambda F: F / 2),
    "1s_beta0": ("paper_beta/ew", "F", uncoupled),
    "no_sustained": ("extinction", "lifetime", lambda steps: steps.where(steps < 10, math.inf)),
    "extinction_time": ("extinction", "lifetime", lambda steps: steps**2),
    "ew_no_transition": ("paper_coupling/ew", "F", "paper_coupling/1s"),
    "reach_exponent": (TWO_THRESHOLDS, "reach_chance", lambda chance: chance**0.25),
    "ew_up_to": ("paper_sizes/ew", "F", uncoupled),
    "ew_extreme_h": ("paper_sizes/ew", "F", "paper_sizes/1s"),
    "ew_G": ("paper_sizes/ew", "F", uncoupled),
    "ew_a": ("paper_gradient/ew", "F", lambda F: F / 2),
    "ew_delta": ("paper_sizes/ew", "F", uncoupled),
    "ew_beta": ("paper_beta/ew", "F", uncoupled),
    "retina_sets": ("paper_retina/ew", "F", lambda F: F / 2),
    **dict.fromkeys(
        ("order_of_A", "order_minor", "order_delta", "order_h"),
        (ORDERS, "F", lambda F: F.where(F["order"] != "CAB", uncoupled(F))),
    ),
}


@pytest.mark.parametrize(
    "claim", [name for name in CLAIMS if not name.startswith(("printed", "retina_measurements"))]
)
def test_each_claim_fails_on_data_that_violate_it(claim, clear_cut):
    violations = [
        violation
        for table in (WITHOUT_THE_EFFECT, WITH_THE_OPPOSITE)
        for start, violation in table.items()
        if claim.startswith(start)
    ]
    assert violations
    for violation in violations:
        assert finding(claim, tampered(clear_cut, *violation)).verdict == FAILS
    if claim == "order_h90":  # it fails on the real curves too
        clear_cut = tampered(clear_cut, ORDERS, "F", alike(order="ABC"))
    assert finding(claim, clear_cut).verdict in (HOLDS, ROUGHLY)


def test_every_claim_of_an_effect_is_tested_without_it():
    effects = [name for name, claim in CLAIMS.items() if not claim.criterion.is_upper_limit]
    assert [name for name in effects if not name.startswith(tuple(WITHOUT_THE_EFFECT))] == []


def test_four_equations_are_misprinted_and_their_corrections_hold(as_run):
    found = {one.name: finding(one.name, as_run) for one in equations.STATEMENTS}
    wrong = [name for name, one in found.items() if one.verdict == FAILS]
    assert wrong == ["printed_leaf_equation", "printed_C", "printed_P00", "printed_P11"]
    assert [one.verdict for one in found.values()].count(HOLDS) == 4
    for name in {*wrong} - {"printed_C"}:
        assert float(re.search(r"off by (.*)\.$", found[name].note)[1]) < 1e-15
    as_printed = tampered(as_run, THRESHOLDS, "F_critical", lambda F: np.sqrt(F["h"] / (25 / 12)))
    assert finding("printed_C", as_printed).verdict == HOLDS


def test_the_coupling_on_the_peak_enters_no_claim(clear_cut):
    without = {
        key: one.drop_sel(p_lambda=0.97) if key.startswith("paper_sizes/") else one
        for key, one in clear_cut.items()
    }
    assert repr(audit(Results(without))) == repr(audit(Results(clear_cut)))


def test_1s_equals_ew_without_backpropagation():
    sweep = {"h": GRID, "p_lambda": paper.COUPLINGS, "beta": 0}
    single_site, waves = (dw.solve(one, dw.cayley_tree(10), **sweep)["F"] for one in ("1s", "ew"))
    assert single_site.values == pytest.approx(waves.values, rel=1e-8)


def test_noise_that_two_points_share_leaves_the_error_of_their_difference(clear_cut):
    def error(sign):
        def noisy(F):
            return F * (1 + 0.01 * (2 * F["realization"] - 1) * sign ** (F["p_lambda"] > 0))

        return finding("gain_control", tampered(clear_cut, SIMULATED, "F", noisy)).uncertainty

    assert error(1) == pytest.approx(0, abs=1e-12)
    assert error(-1) > 0.1


def test_the_value_and_error_of_a_range_are_those_of_dynamic_range(as_run):
    ranges = dw.dynamic_range(as_run[SIMULATED]).isel(tree=1).sel(p_lambda=0.7)
    found = finding("compression", as_run)
    assert found.value == pytest.approx(ranges["delta"].item())
    assert found.uncertainty == pytest.approx(ranges["delta_error"].item())


def test_a_noisy_point_leaves_the_largest_in_doubt_though_it_is_not_the_largest():
    noisy = 0.5 + np.array([0, -0.2, -0.1, 0, 0.1, 0.2])
    found = largest(xr.DataArray([np.full(6, 0.9), noisy], {"h": [1, 2]}, ("h", "sample")))
    assert (found.value, found.uncertainty, found.note) == (0.9, 0, "At h = 1.")
    assert found.bounds == pytest.approx((0.9, 0.5 + 3 * 0.08**0.5))


@pytest.mark.parametrize(
    ("bounds", "verdicts", "overall"),
    [
        ([(0, 0.9), (1.1, 1.9)], [HOLDS, ROUGHLY], ROUGHLY),
        ([(0, 0.9), (0.9, 1.1)], [HOLDS, TOO_CLOSE], TOO_CLOSE),
        ([(1.1, 1.9), (0.9, 1.1)], [ROUGHLY, TOO_CLOSE], ROUGHLY),
        ([(1.1, 1.9), (1.9, 2.1)], [ROUGHLY, TOO_CLOSE], TOO_CLOSE),
        ([(0.9, 1.1), (math.nan,) * 2], [TOO_CLOSE, NOT_TESTABLE], NOT_TESTABLE),
        ([(2.1, 3), (math.nan,) * 2], [FAILS, NOT_TESTABLE], FAILS),
    ],
)
def test_a_statement_is_as_good_as_its_worst_claim(bounds, verdicts, overall):
    claims = [
        Claim("", "", at_most(1, 2), lambda run, one=one: Measured(np.mean(one), bounds=one))
        for one in bounds
    ]
    found = judge(Statement("", "", "", "", claims), None)
    assert [one.verdict for one in found] == verdicts
    assert {one.statement_verdict for one in found} == {overall}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda runs: runs.assign_coords(p_gamma=0.4), "p_gamma"),
        (lambda runs: runs.isel(realization=[0]), "one realization"),
        (lambda runs: runs.drop_sel(a=0), "lacks a = 0"),
        (lambda runs: runs.where(runs["h"] < 1), "missing values"),
    ],
)
def test_what_a_run_lacks_is_not_testable(change, reason, as_run):
    key = "paper_gradient/simulation"
    found = finding("ew_a0", as_run | {key: change(as_run[key])})
    assert found.verdict == NOT_TESTABLE
    assert reason in found.note


def test_the_table_keeps_its_released_columns_and_claims_and_counts_statements(as_run, tmp_path):
    write_csv(audit(Results(as_run)), tmp_path / "claims.csv")
    with (tmp_path / "claims.csv").open() as file:
        rows = list(csv.DictReader(file))
    released = (DATA / "format_1/claim_names.txt").read_text().split()
    columns = "claim,place,statement,criterion,value,uncertainty,unit,verdict,note,"
    assert ",".join(rows[0]).startswith(columns)
    assert len(rows) == len(CLAIMS)
    assert set(released) <= {row["claim"] for row in rows}
    ours = [row["claim"] for row in rows if row["source"] == "ours"]
    assert ours == ["delta_grows_with_coupling_G20"]
    total, *counts = map(int, re.findall(r"\d+", tally(rows)))
    assert total == sum(counts) == len(STATEMENTS) - 1


def test_each_quotation_is_from_one_sentence_in_its_place_in_the_paper():
    text = " ".join(outside_data("../paper.tex").read_text().split())
    parts = re.split(r"\\(?:sub)?section\{", text)[1:]
    names = ["I", "II", "II A", "III", "III A", "III B", "III C", "III D", "IV", "", "A", "B", "C"]
    sections = dict(zip(names, parts, strict=True))
    sentences = {}
    for statement in (one for one in STATEMENTS if one.quote):
        named = re.search(r"(?:Sec\.|Appendix) (.*)", statement.place)
        words = ".*".join(map(re.escape, statement.quote.split(" ... ")))
        candidates = re.split(  # a clause in brackets that begins with "and" counts by itself
            r"\. (?:\\end\{\w+\} )?(?=[A-Z])| \(and ", sections[named[1]] if named else text
        )
        found = [one for one in candidates if re.search(words, one)]
        assert len(found) == 1, statement.name
        if statement.kind == "prose":
            assert sentences.setdefault(found[0], statement.name) == statement.name
