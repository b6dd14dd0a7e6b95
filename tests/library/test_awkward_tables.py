"""Whole fits of tables that once gave a wrong number in silence."""

import csv
import io
from argparse import Namespace

import numpy as np
import pytest
from support import DATA

import dendrowave as dw
from dendrowave.analysis.fitting import models
from dendrowave.analysis.fitting.groups import describe_fits, fit_groups
from dendrowave.commands.fit import run

AWKWARD = DATA / "awkward"
HILL_RANGE = 10 * np.log10(81) / 0.7


def fitted(name, **columns):
    return fit_groups(dw.read_responses(AWKWARD / name, **columns), G=10).isel(group=0)


def run_command(name, out, **given):
    unset = dict.fromkeys(
        ("stimulus", "response", "sheet", "error", "scale", "tree", "site_length")
    )
    options = unset | {"group": [], "G": [10], "method": "ew"} | given
    return run(Namespace(table=AWKWARD / name, out=out, **options))


def parameters(folder):
    with (folder / "fit_parameters.csv").open(encoding="utf-8") as file:
        return {row["group"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize(
    ("name", "columns", "count", "said"),
    [
        ("percent_mean_sem.csv", {}, 11, "response: column 'response', in %"),
        ("units_in_cells_mean_sem.csv", {}, 11, "stimulus: column 'concentration', in M"),
        ("units_in_cells.csv", {}, 11, "stimulus: column 'concentration', in M"),
        ("log_positive.csv", {"scale": "log10"}, 11, "on a log10 scale"),
        ("minus_log.csv", {"scale": "-log10"}, 11, "on a -log10 scale"),
        ("prism_wide.csv", {}, 33, "columns 'Control', 3, 4"),
        ("prism_wide.csv", {"response": ["2", "3", "4"]}, 33, "as replicates"),
        ("r_write_table.txt", {}, 11, "one field short"),
        ("inward_current.csv", {}, 11, "'peak current (pA)', in pA"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*pooled 'Control'")
def test_the_curve_behind_the_table_is_found(name, columns, count, said):
    best = fitted(name, **columns)
    assert best["response"].count() == count
    assert best["hill_delta"] == pytest.approx(HILL_RANGE, abs=2)  # the noise allows no better
    assert best["hill_half"] == pytest.approx(1e12 if "positive" in name else 1e-6, rel=0.15)
    assert (best["amplitude"] < 0) == (name == "inward_current.csv")
    assert said in best.attrs["reading"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("log_positive.csv", r"'log10 intensity \(photons/cm2/s\)'.* scale, probably log10"),
        ("minus_log.csv", r"'-log10\(M\)'.* scale, probably -log10"),
        ("control_row_first.csv", "line 2.* if it means no stimulus write 0"),
    ],
)
def test_a_table_with_two_readings_is_refused(name, message):
    with pytest.raises(ValueError, match=message):
        dw.read_responses(AWKWARD / name)


def test_a_mean_row_changes_nothing():
    with pytest.warns(UserWarning, match="summary row.*'Mean': line 13"):
        best = fitted("mean_row.csv")
    assert best["response"].count() == 11
    assert best["delta"] == pytest.approx(24.0, abs=0.05)
    assert best["hill_delta"] == pytest.approx(26.9, abs=0.05)


def test_two_genotypes_are_not_pooled_unnoticed():
    with pytest.warns(UserWarning, match="give group 'genotype'"):
        dw.read_responses(AWKWARD / "text_group_ignored.csv")


def test_a_sloping_plateau_never_saturates():
    fits = fit_groups(dw.read_responses(AWKWARD / "sloping_plateau.csv"), G=10, method="ew")
    assert "never saturate" in fits["cautions"].item()


def test_a_silent_curve_is_reported_and_the_other_is_saved(tmp_path, capsys):
    assert run_command("one_silent_curve.csv", tmp_path, group=["odor"]) == 0
    printed, rows = capsys.readouterr().out, parameters(tmp_path)
    assert "B: 11 observations. Not fitted: the response is constant" in printed
    assert float(rows["A"]["delta"]) == pytest.approx(24.0, abs=0.05)
    assert rows["B"]["delta"] == ""
    assert "constant" in rows["B"]["cautions"]
    fits = dw.open_dataset(tmp_path / "fit.nc")
    assert fits["response"].sel(group="B").to_numpy().tolist() == [0] * 11
    assert all({"long_name", "units"} <= set(one.attrs) for one in fits.variables.values())
    for record in (printed, rows["A"]["reading"], fits.attrs["reading"]):
        assert "stimulus: column 'concentration'" in record


def test_a_solver_that_fails_on_one_curve_spares_the_others(monkeypatch):
    rates, calls = models.rates, iter([True])

    def failing_once(*arguments):
        if next(calls, False):
            raise RuntimeError("no fixed point")
        return rates(*arguments)

    monkeypatch.setattr(models, "rates", failing_once)
    models.Model.curve.cache_clear()
    data = dw.read_responses(AWKWARD / "text_group_ignored.csv", group="genotype")
    fits = fit_groups(data, G=4, method="ew")
    assert fits["delta"].isnull().to_numpy().tolist() == [True, False]
    assert "WT: 11 observations. Not fitted: no fixed point" in describe_fits(fits)


def test_an_error_of_zero_costs_only_its_own_curve(tmp_path):
    header, *rows = (AWKWARD / "text_group_ignored.csv").read_text().splitlines()
    lines = [f"{header},SEM", *(f"{row},1" for row in rows[:-1]), f"{rows[-1]},0"]
    (tmp_path / "table").write_text("\n".join(lines))
    with pytest.warns(UserWarning, match="line 23, column 'SEM'"):
        data = dw.read_responses(tmp_path / "table", group="genotype", error="SEM")
    assert fit_groups(data, G=4)["delta"].isnull().to_numpy().tolist() == [False, True]


def test_it_is_an_error_if_nothing_can_be_fitted():
    data = dw.read_responses(AWKWARD / "one_silent_curve.csv", group="odor")
    with pytest.raises(ValueError, match=r"curve 'A'.* constant"):
        fit_groups(data.assign(response=0 * data["response"]), G=4)
    with pytest.raises(ValueError, match=r"^G=2\.5"):
        fit_groups(data, G=2.5)


def test_a_console_that_cannot_print_a_label_loses_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stdout", io.TextIOWrapper(io.BytesIO(), encoding="cp1252"))
    with pytest.raises(UnicodeEncodeError):
        run_command("greek_label.csv", tmp_path, group=["cell"])
    assert list(parameters(tmp_path)) == ["\N{GREEK SMALL LETTER ALPHA}-cell"]
    assert (tmp_path / "fit.png").is_file()


def test_errors_reach_the_dataset_and_the_plot(tmp_path):
    run_command("percent_mean_sem.csv", tmp_path, error=["SEM"])
    assert dw.open_dataset(tmp_path / "fit.nc")["error"][0, :2].data.tolist() == [0.93, 1.64]
    with (tmp_path / "fit.csv").open() as file:
        assert next(csv.DictReader(file))["error"] == "0.93"
