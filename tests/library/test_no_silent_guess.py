"""Named columns are taken exactly, and any other choice that could go otherwise is warned of."""

import json
import re
import warnings

import pytest
from generated_tables import TRAITS, awkward_table
from support import DATA

import dendrowave as dw

AWKWARD = DATA / "awkward"
EXPECTED = json.loads((AWKWARD / "expected.json").read_text(encoding="utf-8"))
SEEDS = range(25)
# These leave the rows in doubt, which no name of a column can settle.
OF_ROWS = {"hash_label", "unit_changes_once", "aligned_gap", "double_tabs", "footer"}
REMEDY = r"name (the columns|them|it) with|give (stimulus|response|group)|write|start it|needs two"
# Another reading of each is as likely, so the reader can only warn.
UNDECIDED = {
    "counter_step.csv": {"stimulus": "Force"},
    "group_named_sd.csv": {"stimulus": "Current", "response": ["Control", "SD", "Recovery"]},
    "response_named_n.csv": {"stimulus": "Current", "response": "AP_n"},
    "pandas_header.csv": {"stimulus": "0", "response": "1"},
    "swap_rate_first.csv": {"stimulus": "I", "response": "Rate"},
}


def outcome(path, options):
    """The numbers, or None if they were refused, and all that the reader said."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            data = dw.read_responses(path, **options)
        except ValueError as refusal:
            return None, [str(refusal)]
    numbers = [data[name].to_numpy().tolist() for name in ("stimulus", "response")]
    return numbers, [str(one.message) for one in caught]


def cases(trait, folder):
    for seed in SEEDS:
        case = awkward_table(trait, seed)
        (folder / "table").write_text(case.text, encoding="utf-8")
        yield case, folder / "table"


@pytest.mark.parametrize("trait", TRAITS)
def test_a_table_is_read_rightly_or_the_reader_says_how_to_settle_it(trait, tmp_path):
    for case, path in cases(trait, tmp_path):
        numbers, said = outcome(path, case.options)
        is_right = numbers == [case.stimulus, case.response]
        assert is_right or re.search(f"{REMEDY}|name every column", " ".join(said)), case.text


@pytest.mark.parametrize("trait", sorted(set(TRAITS) - OF_ROWS))
def test_named_columns_are_taken_exactly(trait, tmp_path):
    for case, path in cases(trait, tmp_path):
        numbers, said = outcome(path, case.names)
        assert numbers == [case.stimulus, case.response], case.text
        assert not [one for one in said if not re.search("alone;|group|logarithms", one)], case.text


def test_a_plain_table_stays_quiet(tmp_path):
    for case, path in cases("plain", tmp_path):
        assert outcome(path, case.options) == ([case.stimulus, case.response], []), case.text


@pytest.mark.parametrize("name", EXPECTED)
def test_an_awkward_file_is_read_rightly_at_once_or_after_its_warning(name):
    case = EXPECTED[name]
    right = [case["stimulus"], case["response"]]
    numbers, said = outcome(AWKWARD / name, case["options"])
    assert all(re.search(f"{REMEDY}|dropped 1 row", one) for one in said)
    if name in UNDECIDED:
        assert said
        numbers, said = outcome(AWKWARD / name, case["options"] | UNDECIDED[name])
        assert not said
    assert numbers == right


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("dose,ko,wt\n1,1.7*,2\n3,4.0*,3\n10,8.8*,8\n30,14*,15\n", "passed over 'ko'"),
        ("dose,wt,ko\n1,2,<1\n3,3,<2\n10,8,<4\n30,15,>9\n", "passed over 'ko'"),
        (
            "stimulus,dose,response\n1,1,2\n2,10,3\n3,100,8\n4,1000,15\n5,1e4,17\n",
            "passed over 'stimulus'",
        ),
        ("dose,rate\n1,2\n3,3\n10,8\n30,15\n" * 2, "give group 'block'"),
        ("# exported\n" + "dose,rate\n1,2\n3,3\n10,8\n30,15\n" * 2, "give group 'block'"),
    ],
)
def test_numbers_that_are_left_out_or_pooled_are_warned_of(text, said, tmp_path):
    (tmp_path / "table").write_text(text)
    (warning,) = outcome(tmp_path / "table", {})[1]
    assert said in warning


def test_a_repeated_header_parts_the_blocks(tmp_path):
    (tmp_path / "table").write_text("dose,rate\n1,2\n3,3\n10,8\n30,15\n" * 2)
    groups = dw.read_responses(tmp_path / "table", group="block")["group"]
    assert groups.data.tolist() == ["first"] * 4 + ["from line 6"] * 4


DOSES, RATES = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30], [2, 5, 21, 60, 110, 150, 168, 172]


def lines(template, doses=DOSES):
    return "".join(template.format(x=x, y=y) + "\n" for x, y in zip(doses, RATES, strict=False))


def outcome_of_text(text, folder, **options):
    (folder / "table").write_text(text)
    return outcome(folder / "table", options)


def test_blank_lines_part_the_blocks():
    (warning,) = outcome(AWKWARD / "two_blocks.dat", {})[1]
    assert "give group 'block'" in warning
    data = dw.read_responses(AWKWARD / "two_blocks.dat", group="block")
    assert data["group"].data.tolist() == ["first"] * 8 + ["from line 12"] * 8
    assert data["response"].groupby("group").sum().data.tolist() == [688, 183]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (lines("{x},{y}") + ",\n" + lines("{x},{y}"), "group 'block'"),
        (lines("{x} {y}") + "#\n" + lines("{x} {y}", [2 * x for x in DOSES]), "group 'block'"),
        (lines("{x} {y}\n") + "\n" + lines("{x} {y}\n"), "group 'block'"),
        ("dose,rate,drug\n" + lines("{x},{y},no") + "\n" + lines("{x},{y},yes"), "group 'drug'"),
        ("dose,rate,trial\n" + lines("{x},{y},1") + "\n" + lines("{x},{y},2"), None),
        (lines("{x} {y}\n") * 2, None),  # double-spaced
        (lines("{x} {y}\n{x} 1{y}\n"), None),  # a block for each stimulus
        (lines("{x} {y}", DOSES[:4]) + "\n" + lines("{x} {y}", DOSES[4:]), None),
    ],
)
def test_only_blocks_that_may_be_curves_of_their_own_are_warned_of(text, said, tmp_path):
    warned = outcome_of_text(text, tmp_path)[1]
    assert [said in warning for warning in warned] == ([True] if said else [])


@pytest.mark.parametrize(
    "text",
    [
        (AWKWARD / "counted_rows.dat").read_text(),
        "2,8\n" + lines("{x},{y}"),
        "# dose\trate\n8\t2\n" + lines("{x}\t{y}"),
    ],
)
def test_a_first_row_that_gives_the_tables_size_is_warned_of(text, tmp_path):
    assert "if it counts the rows and columns" in outcome_of_text(text, tmp_path)[1][0]


@pytest.mark.parametrize(
    "text",
    [
        (AWKWARD / "trailing_tab.dat").read_text(),
        "# rate dose\n" + lines("{y} {x} "),
        "# cell 4\n% rate;dose\n" + lines("{y};{x};;"),
        "# rate\tdose\n" + lines("\t{y}\t{x}"),
        "#rate,dose,\n" + lines("{y},{x}"),
    ],
)
def test_a_spare_delimiter_does_not_hide_a_commented_header(text, tmp_path):
    assert outcome_of_text(text, tmp_path)[0] == [DOSES, RATES]
    assert outcome_of_text(text, tmp_path, stimulus="dose", response="rate") == ([DOSES, RATES], [])


@pytest.mark.parametrize("options", [{}, {"response": "response"}, {"stimulus": "stimulus"}])
def test_a_column_headed_response_is_not_pooled_with_an_unheaded_one(options):
    (_, responses), (warning,) = outcome(AWKWARD / "unheaded_third.csv", options)
    assert responses == [5.0, 8.5, 19.0, 36.0, 52.5, 58.0] and "took 'response' alone" in warning


@pytest.mark.parametrize(
    "name", ["Impulses per stimulus", "APs/stim", "events_per_dose", "BurstsPerStimulus"]
)
def test_a_quantity_per_stimulus_is_not_the_stimulus(name, tmp_path):
    text = (AWKWARD / "per_stimulus.csv").read_text().replace("Impulses per stimulus", name)
    assert outcome_of_text(text, tmp_path)[0][0] == [5, 11, 19, 30, 44, 61, 80]


def test_a_quantity_per_stimulus_that_comes_first_is_warned_of(tmp_path):
    text = "Impulses per stimulus,Pressure\n0,5\n1,11\n3,19\n5,30\n8,44\n9,61\n11,80\n"
    assert "it may be the reverse" in outcome_of_text(text, tmp_path)[1][0]


def test_a_dose_per_injection_is_still_the_stimulus(tmp_path):
    text = "Firing rate,Dose per injection\n" + lines("{y},{x}")
    assert outcome_of_text(text, tmp_path) == ([DOSES, RATES], [])


@pytest.mark.parametrize("options", [{}, {"scale": "log10"}])
@pytest.mark.parametrize("lowest", [-80, -120, -20])
def test_advice_on_negative_stimuli_names_decibels(lowest, options, tmp_path):
    text = lines("{x}\t{y}", range(lowest, lowest + 80, 10))
    (said,) = outcome_of_text(text, tmp_path, **options)[1]
    assert re.search("dB if the(y|se) are decibels", said)
