import pytest
from support import outside_data

import dendrowave as dw

CLEAN = "dose (µM),rate\n0,0.5\n0.01,1.25\n0.01,-1.5\n1,20\n1500,1234.5\n"
STIMULUS, RESPONSE = [0, 0.01, 0.01, 1, 1500], [0.5, 1.25, -1.5, 20, 1234.5]
HEADER, *ROWS = CLEAN.splitlines(keepends=True)
BODY = "".join(ROWS)


@pytest.fixture
def read(tmp_path):
    def read(content, **columns):
        (tmp_path / "table.csv").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return dw.read_responses(tmp_path / "table.csv", **columns)

    return read


SAVED_AS = {
    "clean": CLEAN,
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac-roman")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": BODY.replace(",", " ").replace(".", ","),
    "comments": "# a note\n" + HEADER + "# another\n" + BODY,
    "labels with a hash": "cell," + HEADER + "".join(f"#{i},{row}" for i, row in enumerate(ROWS)),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "quoted decimal commas": '"'
    + CLEAN.replace(",", '"|"').replace(".", ",").replace('"|"', '","').replace("\n", '"\n"')[:-1],
    "thousands": CLEAN.replace("1234.5", '"1,234.5"').replace("1500", '"1,500"'),
    "minus sign": CLEAN.replace("-", "\N{MINUS SIGN}"),
    "titles": "Cell 7, recorded 2020\nbath,25\n\n" + CLEAN,
    "units": HEADER + "(µM),(Hz)\n" + BODY,
    "blank rows": CLEAN.replace("\n", "\n,\n\n"),
    "padding": CLEAN.replace(",", " , ").replace("\n", ",,\n"),
    "no header": BODY,
    "repeated header": HEADER + "".join(ROWS[:2]) + HEADER + "".join(ROWS[2:]),
    "text column": "cell," + HEADER + "".join(f"a,{row}" for row in ROWS),
    "row index": "," + HEADER + "".join(f"{i},{row}" for i, row in enumerate(ROWS)),
    "response first": "RESPONSE,Stimulus\n"
    + "".join(f"{y},{x}\n" for x, y in zip(STIMULUS, RESPONSE, strict=True)),
}


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_any_way_of_saving_gives_the_same_numbers(read, content):
    data = read(content)
    assert data["stimulus"].to_numpy().tolist() == STIMULUS
    assert data["response"].to_numpy().tolist() == RESPONSE


def test_missing_values_are_dropped_and_counted(read):
    with pytest.warns(UserWarning, match=r"3 rows .*\(lines 2, 8, 9\)"):
        data = read(HEADER + "5,\n" + BODY + "6,NA\n#N/A,7\n")
    assert data["response"].to_numpy().tolist() == RESPONSE


def test_columns_are_named_in_any_case_or_by_number(read):
    data = read(
        "Trial,Cell,Light,Rate\n1,a,0.1,5\n2,b,0.2,6\n",
        stimulus="LIGHT",
        response="4",
        group="cell",
    )
    assert data["stimulus"].to_numpy().tolist() == [0.1, 0.2]
    assert data["response"].attrs["long_name"] == "Rate"
    assert data["group"].to_numpy().tolist() == ["a", "b"]


@pytest.mark.parametrize(
    ("content", "columns", "message"),
    [
        ("a,b,c\n1,2,3\n", {}, "among 3 numeric column.*'a', 'b', 'c'"),
        (CLEAN, {"stimulus": "light"}, "no column is named 'light'"),
        ("x,x,y\n1,2,3\n", {"stimulus": "x"}, "2 columns are named"),
        (CLEAN + "2,<0.1\n", {}, "line 7, column 'rate': '<0.1' is not a number"),
        (HEADER + "2,1O\n" + BODY, {}, "line 2, column 'rate': '1O' is not a number"),
        (CLEAN + "10-3,1\n", {}, "line 7.* not a number"),
        ("x,y\n1,1\n-2,1\n", {}, "line 3: the stimulus -2 is negative.* under 4 levels"),
        (CLEAN + "2,1,5\n", {}, "line 7: 3 fields where the table has 2"),
        ("x;y\n1,000;2\n2,000;3\n", {}, "line 2.* could be 1000 or 1"),
        ("g,x,y\na,1,2\n,2,3\n", {"group": "g"}, "line 3: a group cell"),
        ("0,1\n", {"stimulus": "0"}, "no column is named '0'"),
        ("x,y\n", {}, "no row with two numbers"),
        ("", {}, "no row with two numbers"),
        (b"PK\x03\x04", {}, "spreadsheet workbook"),
        (b"1,2\n" * 3_000_000, {}, "over the limit of 10 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_cannot_be_read_safely_is_refused_with_the_cause(read, content, columns, message):
    with pytest.raises(ValueError, match=rf"table\.csv.*{message}"):
        read(content, **columns)


def test_a_published_table_needs_only_its_groups():
    data = dw.read_responses(outside_data("responses/dataFigureS4BC.csv"), group=["orn", "odor"])
    assert len(data.groupby("group")) == 4
    assert data["stimulus"][0] == 3.16e-8
    assert data["response"][0] == 0.206061803
