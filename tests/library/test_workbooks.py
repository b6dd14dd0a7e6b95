import datetime
import zipfile

import pytest
from openpyxl import Workbook

import dendrowave as dw

X, Y = [0, 0.125, 1.234, 10, 100], [0.07, 0.11, 0.485, 0.9, 1]
TABLE = [["dose", "rate"], *zip(X, Y, strict=True)]


def book(*tables):
    made = Workbook()
    made.remove(made.active)
    for name, rows in zip(("Day 1", "Day 2", "Day 3"), tables, strict=False):
        sheet = made.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return made


@pytest.fixture
def read(tmp_path):
    def read(workbook, edit=lambda xml: xml, **columns):
        workbook.save(tmp_path / "saved")
        with (
            zipfile.ZipFile(tmp_path / "saved") as saved,
            zipfile.ZipFile(tmp_path / "book", "w", zipfile.ZIP_DEFLATED) as edited,
        ):
            for name in saved.namelist():
                content = saved.read(name)
                edited.writestr(name, edit(content) if name.endswith("sheet1.xml") else content)
        return dw.read_responses(tmp_path / "book", **columns)

    return read


def test_the_only_table_is_found_among_notes_and_margins(read):
    margin = [["Recorded", datetime.date(2020, 1, 2)], [], *([None, *row] for row in TABLE)]
    data = read(book([["Notes"], ["bath", 25]], margin, []))
    assert data["stimulus"].to_numpy().tolist() == X
    assert data["response"].to_numpy().tolist() == Y
    assert "sheet: 'Day 2', of 'Day 1', 'Day 2', 'Day 3'" in data.attrs["reading"]


def test_several_tables_need_a_sheet(read):
    two = book(TABLE, TABLE[:4])
    with pytest.raises(
        ValueError, match="'Day 1', 'Day 2' each hold a table; choose one with sheet"
    ):
        read(two)
    with pytest.raises(ValueError, match="no sheet is named 'Day 9'; there are 'Day 1', 'Day 2'"):
        read(two, sheet="Day 9")
    assert [read(two, sheet=one).sizes["observation"] for one in ("day 1", 2, "2")] == [5, 3, 3]


def test_numbers_are_read_in_the_units_that_their_formats_show(read):
    made = book(TABLE)
    for row, (dose, rate) in enumerate(made.active["A2:B6"]):
        dose.number_format, rate.number_format = '0" nM"' if row < 4 else "0\\ \\µ\\M", "0%"
    data = read(made)
    assert data["stimulus"].to_numpy().tolist() == [0, 1.25e-10, 1.234e-9, 1e-8, 1e-4]
    assert data["response"].to_numpy().tolist() == [7, 11, 48.5, 90, 100]
    assert data["response"].attrs["units"] == "%"


def test_a_number_stays_itself_beside_text_with_a_decimal_comma(read):
    assert read(book([*TABLE, ["200,5", 1]]))["stimulus"].to_numpy().tolist() == [*X, 200.5]


def test_a_formula_gives_its_saved_result_or_is_refused(read):
    made = book([*TABLE, [1000, "=B6*2"]])
    with pytest.raises(ValueError, match=r"sheet 'Day 1', line 7.* formula with no saved result"):
        read(made)
    data = read(made, lambda xml: xml.replace(b"</f><v />", b"</f><v>2</v>"))
    assert data["response"][-1] == 2
    with pytest.raises(ValueError, match="formula with no saved result"):
        read(book([["dose", "y", "SEM"], *([x, "=1+1", 0.1] for x in X)]))


@pytest.mark.parametrize("made_of_it", [datetime.date(1950, 1, 1), datetime.time(1, 50)])
def test_a_dilution_that_became_a_date_is_refused(read, made_of_it):
    with pytest.raises(ValueError, match=r"line 7.* is a date or a time"):
        read(book([*TABLE, [made_of_it, 1]]))


def test_merged_headers_and_labels_cover_their_cells(read):
    rows = [[None, x, y, 0.01, 2 * y, 0.02] for x, y in zip(X, Y, strict=True)]
    made = book([["cell", "dose", "WT", None, "KO"], [None, None, *["Mean", "SEM"] * 2], *rows])
    made.active["A3"] = "first"
    for cells in ("A1:A2", "B1:B2", "C1:D1", "E1:F1", "A3:A7"):
        made.active.merge_cells(cells)
    data = read(made, group=["cell", "column"], error=["WT SEM", "KO SEM"])
    assert data["group"][-2:].to_numpy().tolist() == ["first / WT Mean", "first / KO Mean"]
    assert data["response"][-2:].to_numpy().tolist() == [1, 2]
    assert data["error"][-2:].to_numpy().tolist() == [0.01, 0.02]


def test_replicates_need_no_header_of_their_own(read):
    with pytest.warns(UserWarning, match="pooled 'Control' with the next columns"):
        data = read(book([["dose", "Control"], *([x, y, y + 0.01] for x, y in enumerate(Y))]))
    assert data["stimulus"].to_numpy().tolist() == [0, 0, 1, 1, 2, 2, 3, 3, 4, 4]


def test_hidden_rows_are_read_with_a_warning(read):
    made = book(TABLE)
    made.active.row_dimensions[3].hidden = True
    with pytest.warns(UserWarning, match=r"hidden rows are read too \(line 3\)"):
        assert read(made).sizes["observation"] == 5


def test_a_workbook_needs_no_private_name_of_openpyxl(read, monkeypatch):
    class PublicOnly:
        def __init__(self, sheet):
            self.sheet = sheet

        def __getattr__(self, name):
            if name.startswith("_"):
                raise AttributeError(name)
            return getattr(self.sheet, name)

    made = book([["Notes"]], [["cell", *TABLE[0]], *([None, *row] for row in TABLE[1:])])
    made["Day 2"]["A2"] = "first"
    made["Day 2"].merge_cells("A2:A6")
    get = Workbook.__getitem__
    monkeypatch.setattr(Workbook, "__getitem__", lambda book, name: PublicOnly(get(book, name)))
    assert read(made, group="cell")["group"].to_numpy().tolist() == ["first"] * 5


def test_a_wrong_stated_size_loses_no_row(read):
    data = read(book(TABLE), lambda xml: xml.replace(b'ref="A1:B6"', b'ref="A1:A2"'))
    assert data.sizes["observation"] == 5


def test_damaged_old_and_oversized_workbooks_are_refused(read, tmp_path):
    with pytest.raises(ValueError, match="damaged spreadsheet workbook"):
        read(book(TABLE), lambda xml: xml[:-60])
    with pytest.raises(ValueError, match="unpacked, it is over the limit of 50 MB"):
        read(book(TABLE), lambda xml: xml + b" " * 50_000_000)
    sparse = book(TABLE)
    for row in range(1, 200):
        sparse.active.cell(row, 16_000, 1)
    with pytest.raises(ValueError, match="over the limit of 2,000,000 cells"):
        read(sparse)
    (tmp_path / "old").write_bytes(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")
    with pytest.raises(ValueError, match=r"old \.xls workbook.* save the table as \.xlsx or CSV"):
        dw.read_responses(tmp_path / "old")
