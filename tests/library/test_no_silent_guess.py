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
