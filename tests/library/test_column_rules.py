"""The rules that choose a table's columns. Any warning that a test does not expect fails it."""

import re
import warnings
from contextlib import nullcontext

import numpy as np
import pytest
from generated_tables import generated_table
from openpyxl import Workbook
from support import DATA

import dendrowave as dw

AWKWARD = DATA / "awkward"
X, Y = list(range(0, 400, 50)), [0.4, 2.1, 9.5, 22.3, 35.2, 44.8, 49.1, 51.6]
UNEVEN = [12.3, 27, 33.1, 58, 91.4, 143, 262, 417]
HEADER = ["Current (pA)", "Rate (Hz)"]
STATISTICS = [[name, 7.5] for name in ("mean", "SD", "n", "max", "min", "SEM", "sum", "EC50", "r")]


@pytest.fixture
def read(tmp_path):
    def read(content, **columns):
        if isinstance(content, str):
            (tmp_path / "table").write_text(content, encoding="utf-8")
        else:
            book = Workbook()
            for row in content:
                book.active.append(row)
            book.save(tmp_path / "table")
        return dw.read_responses(tmp_path / "table", **columns)

    return read


def rows(pattern="{x},{y}"):
    return "".join(pattern.format(x=x, y=y, z=y + 1) + "\n" for x, y in zip(X, Y, strict=True))


def as_text(table):
    return "".join(",".join("" if one is None else str(one) for one in row) + "\n" for row in table)


def numbers(data):
    return data["stimulus"].to_numpy().tolist(), data["response"].to_numpy().tolist()


def warns(message):
    return pytest.warns(UserWarning, match=message) if message else nullcontext()


def test_generated_tables_give_their_numbers_or_a_question(read):
    asked = []
    for seed in range(300):
        case = generated_table(seed)
        try:
            with warnings.catch_warnings(action="ignore"):
                assert numbers(read(case.text)) == (case.stimulus, case.response), case.text
        except ValueError as question:
            assert "cannot tell" in str(question), case.text
            asked.append(case.text)
    # Only a measurement that is itself headed like a count or an error needs a name.
    assert all(re.search(r"Variance|\bN[,;\t]", text) for text in asked)
    assert len(asked) < 8


@pytest.mark.parametrize(
    "path",
    [*AWKWARD.glob("swap_[!r]*.csv"), *AWKWARD.glob("header_*.csv"), AWKWARD / "writetable.csv"],
    ids=lambda path: path.stem,
)
def test_two_columns_are_in_order_whatever_their_words(path):
    with warns("logarithms" if "log2" in path.name else ""):
        data = dw.read_responses(path)
    assert (
        list(numbers(data))
        == np.loadtxt(path, delimiter=",", skiprows=1, encoding="utf-8").T.tolist()
    )


@pytest.mark.parametrize(
    ("header", "pattern", "warning"),
    [
        ("Firing rate,Light intensity", "{y},{x}", ""),
        ("rate (Hz),current (pA)", "{y},{x}", "may be the reverse"),
        ("Firing rate,Dose (blocked)", "{y},{x}", ""),
        ("OD450,dose", "{y},{x}", "took 'dose' for the stimulus"),
        ("Peak,GABA concentration", "{y},{x}", "took 'GABA concentration' for the stimulus"),
        ("Spike number,Ca concentration", "{x},{y}", "took 'Spike number' for the stimulus"),
        ("IL-6 conc,GABA concentration", "{y},{x}", "took 'GABA concentration' for the stimulus"),
        ("CV of rate,NMDA,OD450", "{z},{x},{y}", "passed over 'CV of rate'"),
        ("dose,CV of ISI,rate", "{x},{z},{y}", "passed over 'CV of ISI'"),
        ("Trial,Rate", "{x},{y}", "'Trial' may be an error, a count or an index"),
        ("dose,SD", "{x},{y}", "'SD' may be an error"),
        ("dose,Errors,SEM", "{x},{y},0.5", ""),
        ("dose,FR SEM,firing rate", "{x},{z},{y}", "passed over 'FR SEM'"),
        ("noise SD,Lower limb EMG,Lower limb EMG SD", "{x},{y},0.5", ""),
        ("dose,WT,SD", "{x},{y},{z}", "passed over 'SD'"),
        ("dose,mean,CI lower,CI upper", "{x},{y},{y},{z}", ""),
        ("Stimulus,Lower limb EMG,Latency", "{x},{z},{y}", "passed over 'Lower limb EMG'"),
        ("dose,rate,CV of ISI", "{x},{y},{z}", "passed over 'CV of ISI'"),
        ("I,stimulus type,Errors", "{x},10 µM TTX,{y}", ""),
        (",noise SD,EPSP", "1{x},{x},{y}", ""),
        ("N,rate", "{x} nM,{y}", ""),
        ("well,drug,dose,rate", "1B,5HT,{x},{y}", ""),
    ],
)
def test_words_and_numbers_settle_the_columns_or_warn(read, header, pattern, warning):
    with warns(warning):
        assert numbers(read(f"{header}\n{rows(pattern)}")) == (X, Y)


def test_an_unnamed_first_of_two_columns_is_the_stimulus_with_a_warning(read):
    with warns("1 may be an error, a count or an index"):
        assert numbers(read(as_text([["", "rate"], *enumerate(Y)]))) == (list(range(8)), Y)
    with pytest.raises(ValueError, match="cannot tell"):
        read(as_text([["", "odor", "rate"], *([i, "low", y] for i, y in enumerate(Y))]))


def test_a_thousands_mark_does_not_hide_round_levels(read):
    levels = ["0", "0.1", "1", "5", "10", "50", "100", "1,000"]
    body = "".join(f"{x}\t{y}\n" for x, y in zip(levels, Y, strict=True))
    assert numbers(read("Ligand\tIL-6 conc\n" + body)) == ([0, 0.1, 1, 5, 10, 50, 100, 1000], Y)


def test_stimuli_that_count_from_one_are_no_index(read):
    table = [["Pulses", "IL-6 conc", "SEM"], *([i, y, 0.1 * i] for i, y in enumerate(Y, 1))]
    assert numbers(read(as_text(table))) == (list(range(1, 9)), Y)


@pytest.mark.parametrize(
    "header", ["a,b", "intensity,Glu (µM)", "Cortisol level,load", "IL-6 conc,Ligand"]
)
def test_numbers_alone_never_change_the_order(read, header):
    with warns("may be the reverse; name the columns with stimulus and response"):
        assert numbers(read(f"{header}\n{rows('{y},{x}')}")) == (Y, X)


@pytest.mark.parametrize(
    ("content", "columns", "message"),
    [
        ("Stimulus,EMG,Latency\n" + rows("{x},{y},{z}"), {}, "name it with response;"),
        ("a,b,c\n" + rows("{y},{z},{z}"), {"group": "column"}, "name it with stimulus$"),
        ("a,b,c\n" + rows("{x},{x},{z}"), {"response": "c"}, "name it with stimulus$"),
        ("odor,rep 1,rep 2\n" + rows("low,{y},{z}"), {}, "name them with stimulus and response"),
        (as_text([X, Y, Y]), {}, "If each row is a curve, transpose"),
        ("I (pA),rate\n" + rows("-1{x},{y}"), {}, "negative.* give scale"),
    ],
    ids=range(6),
)
def test_a_question_asks_only_for_what_is_missing(read, content, columns, message):
    with pytest.raises(ValueError, match=message):
        read(content, **columns)


SIDE_NOTES = {
    "after a gap": [[], *([None, *one] for one in STATISTICS[:3])],
    "with no gap": [[], *STATISTICS[:8]],
    "from the header to past the end": [[None, *one] for one in [["cell", 3], *STATISTICS]],
    "under a header": [[None, "Statistic", "Value"], *([None, *one] for one in STATISTICS[:6])],
    "of other words": [[], *([f"fit {name}", 1.5] for name in "abcde")],
    "across": [[], [None, "mean", "SD"], [None, 26.9, 20.9]],
    "a remark": [[], [], ["mean"]],
    "a column of remarks": [["note"], [], ["Mean"], ["total"]],
}


@pytest.mark.parametrize("saved", [list, as_text], ids=["workbook", "text"])
@pytest.mark.parametrize("notes", SIDE_NOTES.values(), ids=SIDE_NOTES)
def test_a_note_beside_the_table_costs_no_row(read, notes, saved):
    table = [HEADER, *zip(X, Y, strict=True), [None, None]]
    width, notes = max(map(len, notes)), notes + [[]] * (len(table) - len(notes))
    padded = [
        [*row, *note, *[None] * (width - len(note))] for row, note in zip(table, notes, strict=True)
    ]
    assert numbers(read(saved(padded))) == (X, Y)


def test_statistics_on_the_left_cost_no_row(read):
    notes = [*STATISTICS[:7], [None, None], [None, None]]
    table = [HEADER, *zip(X, Y, strict=True)]
    assert numbers(read([[*a, None, *b] for a, b in zip(notes, table, strict=True)])) == (X, Y)


@pytest.mark.parametrize(
    "content",
    [
        "x,y,cell\n" + rows("{x},{y},a") + "9,9,Mean\n",
        ",,x,y\n" + rows(",,{x},{y}") + "Mean,,9,9\n",
    ],
    ids=["its own column", "before it"],
)
def test_a_label_of_the_table_still_marks_a_summary(read, content):
    with warns("1 summary row"):
        assert numbers(read(content)) == (X, Y)


@pytest.mark.parametrize(
    ("name", "columns", "warning"),
    [
        ("side_statistics.xlsx", {}, ""),
        ("fi_with_negative_steps.csv", {}, r"2 rows with a negative stimulus \(lines 2, 3\)$"),
        ("hidden_mark_in_header.xlsx", {"response": "control"}, "passed over 'drug'"),
        ("matlab_comment_tabs.txt", {"stimulus": "level", "response": "rate"}, ""),
        ("matlab_comment_tabs.txt", {"stimulus": "level"}, "passed over 'panel'"),
        ("origin.dat", {"stimulus": "Current", "response": "Rate (Hz)"}, ""),
    ],
)
def test_tables_as_labs_have_them(name, columns, warning):
    with warns(warning):
        assert numbers(dw.read_responses(AWKWARD / name, **columns)) == (X, Y)


def test_a_curve_in_each_column():
    with warns("passed over 'Mean'"):
        data = dw.read_responses(AWKWARD / "cells_as_columns.csv", group="column")
    curves = dict(data.groupby("group"))
    assert list(curves) == ["Cell 1", "Cell 2", "Cell 3"]
    assert numbers(curves["Cell 1"]) == (X, Y)


@pytest.mark.parametrize("columns", [{}, {"group": "column"}])
@pytest.mark.parametrize(
    "table",
    [
        [X, Y],
        [["", *X], ["a", *Y]],
        [["dose", *X], *([f"cell {i}", *(y + i for y in Y)] for i in range(12))],
        [["", *X], *([f"cell {i}", *(y + i for y in Y)] for i in range(12))],
        [["Title"], ["cell", *(f"{x} pA" for x in X)], ["a", *Y]],
    ],
)
def test_a_curve_in_each_row_is_told_to_transpose(read, table, columns):
    with pytest.raises(ValueError, match="transpose the table"):
        read(as_text(table), **columns)
    with pytest.raises(ValueError, match="transpose the table"):
        dw.read_responses(AWKWARD / "curve_per_row.xlsx", **columns)


@pytest.mark.parametrize(
    "content",
    [
        "Date,2020-01-02\nTemp,25\n# dose,rate\n" + rows(),
        "Experiment,Operator\nA,JB\n# dose,rate,age\n" + rows("{x},{y},3 wk"),
        "Experiment,Operator\ndose,% of max,drug\n" + rows("{x},{y},ACh"),
        "Rate,10 kHz\nUnits,mV\ndose,rate\n,Mean\n" + rows(),
        "dose rate significance\n" + rows("{x} {y} ns") + "# the end\n",
    ],
    ids=range(5),
)
def test_settings_above_the_header_do_not_hide_it(read, content):
    assert numbers(read(content, stimulus="dose")) == (X, Y)


@pytest.mark.parametrize(
    ("header", "units"),
    [
        ("Current\tRate\npA\tHz\ninjected\tcell 3", ["pA", "Hz"]),
        ("A\tB\nCurrent\tRate\npA\tHz\n--\tcell 3\n\tday 2", ["pA", "Hz"]),
        ("Current\tRate\nnA\tHz", ["nA", "Hz"]),
        ("Current (nA)\tRate (nA)", ["nA", "nA"]),
        ("# Current\tRate\n# pA\tHz", ["pA", "Hz"]),
        ("% Current (pA)\tRate (Hz)", ["pA", "Hz"]),
        ("// Current\tRate", ["as measured"] * 2),
        ("# Current\tRate\n# made today", ["as measured"] * 2),
        ("Current\u200e\t\u2060Ra\u200dte\xa0", ["as measured"] * 2),
    ],
)
def test_a_column_is_found_by_the_name_that_shows(read, header, units):
    data = read(header + "\n" + rows("{x}\t{y}"), stimulus="current", response="rate")
    assert numbers(data) == (X, Y)
    assert [data[name].attrs["units"] for name in ("stimulus", "response")] == units


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("Step (pA) \n" + rows("{x} {y}"), "line 1 has too few fields"),
        ("Rate,10 kHz\nUnits,mV\n" + rows("a.abf,{x},{y}"), "line 1 has too few fields"),
        ("Experiment,Operator\n" + rows("{x},3 wk,{y}"), "too few fields|passed over 2"),
        ("Date 2020-01-02\nTemp 25\n% step EAG\n7 NaN\n" + rows("{x} {y}"), "dropped 1 row"),
        ("Experiment Operator\ndose sig rate\n7 * NA\n" + rows("{x} ns {y}"), "dropped 1 row"),
        ("step EPSC CV of rate\n" + rows("{x} {y} {z}"), "passed over 'CV of rate'"),
        (",Firing rate,\n" + rows("{x},{y},3{x} wk"), ""),
        ("rate_err,Distance,dilution\n" + rows("{z},{y},{x}"), "passed over|took 'dilution'"),
    ],
    ids=range(8),
)
def test_ragged_headers_and_stray_columns_do_not_hide_the_curve(read, content, warning):
    with warns(warning):
        assert numbers(read(content)) == (X, Y)


def test_a_count_of_rows_before_evenly_stepped_levels_is_an_index(read):
    table = [["X", *HEADER], *zip(range(1, 9), X, Y, strict=True)]
    assert numbers(read(as_text(table))) == (X, Y)


def test_two_headers_that_fit_either_side_keep_their_order(read):
    table = [["Frequency (Hz)", "IL-6 conc"], *zip(UNEVEN, Y, strict=True)]
    with warns("may be the reverse"):
        assert numbers(read(as_text(table))) == (UNEVEN, Y)


@pytest.mark.parametrize("name", ["Spikes per stim", "Stimulus-locked spikes"])
def test_a_response_that_mentions_the_stimulus_stays_second(read, name):
    table = [["Pulse amplitude (uA)", name], *zip(UNEVEN, Y, strict=True)]
    with warnings.catch_warnings(action="ignore"):
        assert numbers(read(as_text(table))) == (UNEVEN, Y)


def test_no_swap_is_silent_unless_the_levels_agree(read):
    with warns("took 'Intensity' for the stimulus"):
        read(as_text([["Number of spikes", "Intensity"], *zip(UNEVEN, Y, strict=True)]))


def test_a_headed_count_of_rows_is_not_passed_over_in_silence(read):
    body = list(zip(range(1, 9), UNEVEN, Y, strict=True))
    with warns("passed over 'Point'"):
        assert numbers(read(as_text([["Point", "dose", "rate"], *body]))) == (UNEVEN, Y)
    with warns("may be the reverse"):
        data = read(as_text([["Pulses", "Intensity", "SEM"], *body]))
    assert numbers(data) == (list(range(1, 9)), UNEVEN)


@pytest.mark.parametrize("columns", [{}, {"group": "column"}])
def test_a_row_of_stimuli_is_never_read_as_data(read, columns):
    table = [[HEADER[0], *X], *([f"cell {i}", *(i * y for y in Y)] for i in range(1, 7))]
    with pytest.raises(ValueError, match=r"line 1 seems to hold the stimuli.* transpose"):
        read(as_text(table), **columns)


@pytest.mark.parametrize(
    "notes",
    [
        [["notes"], [None], ["mean of 2"]],
        [*STATISTICS],
        [["Rheobase", 50, "pA"], ["Max", 29.2, "Hz"]],
    ],
    ids=["a remark", "as long as the table", "with units"],
)
def test_notes_on_the_left_cost_no_row(read, notes):
    table, blank = [HEADER, *zip(X, Y, strict=True)], [None] * len(notes[0])
    beside = zip(notes + [blank] * len(table), table, strict=False)
    assert numbers(read([[*note, None, *row] for note, row in beside])) == (X, Y)


def test_a_mean_between_blocks_is_still_a_summary(read):
    block = rows("a,{x},{y}")
    with warns("1 summary row"):
        assert numbers(read(f"cell,x,y\n{block}Mean,175,27\n{block}")) == (X * 2, Y * 2)
