"""A cell that is in memory already, or in an open file, is the cell that its file gives."""

import gzip
import io
import warnings

import morphio
import numpy as np
import pandas as pd
import pytest
from support import DATA, assert_same_cell
from test_cells import ASC, CELL, COLUMNS, TREES, axon, changed, swc

import dendrowave as dw

FILE = DATA / "cell.swc"


def frame(path):
    return pd.read_csv(path, sep=r"\s+", comment="#", names=COLUMNS)


TABLES = {
    "array": np.loadtxt,
    "float32": lambda path: np.loadtxt(path, dtype=np.float32),
    "records": lambda path: np.genfromtxt(path, dtype=None),
    "lists": lambda path: np.loadtxt(path).tolist(),
    "frame": frame,
    "unnamed frame": lambda path: frame(path).set_axis(range(7), axis=1),
    "frame with other names": lambda path: frame(path).set_axis(list("abcdefg"), axis=1),
    "frame indexed by id": lambda path: frame(path).set_index("id"),
    "frame with more columns": lambda path: frame(path).assign(remark="seen twice"),
    "nullable frame": lambda path: frame(path).convert_dtypes().replace({"parent": {-1: pd.NA}}),
    "text": lambda path: io.StringIO("\ufeff" + path.read_text().replace("\n", "\r\n")),
    "gzipped bytes": lambda path: io.BytesIO(gzip.compress(path.read_bytes())),
}


@pytest.mark.parametrize("load", TABLES.values(), ids=TABLES)
def test_a_table_or_an_open_file_gives_the_same_cell_notes_and_ids(load, tmp_path):
    path = tmp_path / "cell.swc"
    path.write_text(swc([*changed(x={4: -8.1}), *axon(2, 2, 2, 2), (20, 3, 90, 0, 0, 1, -1)]))
    with pytest.warns(UserWarning, match="dropped 1 fragment.*line 12") as caught:
        cell, expected = dw.read_cell(load(path), 4), dw.read_cell(path, 4)
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert_same_cell(cell, expected)
    np.testing.assert_array_equal(cell.site_of(range(1, 8)), expected.site_of(range(1, 8)))


def test_a_frames_names_count_as_a_header_does():
    cell = dw.read_cell(frame(FILE)[["id", "parent", "x", "y", "z", "type", "radius"]])
    np.testing.assert_array_equal(cell.segments, dw.read_cell(FILE).segments)
    assert cell.notes[0].startswith("took the columns by the header")


def test_ids_too_long_for_a_float_stay_exact():
    table = frame(DATA / "awkward/big_ids.swc")
    assert dw.read_cell(table).site_of(table["id"]).tolist() == [0, 1, 1, 2, 3, 4, 4]
    with pytest.raises(ValueError, match="the table, line 1: an id is too large"):
        dw.read_cell(table.to_numpy(float))


def test_an_open_file_is_named_and_left_open():
    with FILE.open() as file:
        assert_same_cell(dw.read_cell(file), dw.read_cell(FILE))
        with pytest.raises(ValueError, match=r"cell\.swc: .* read to its end"):
            dw.read_cell(file)


THREE_POINT_SOMA = [(30, 1, 0, 5, 0, 5, 1), (31, 1, 0, -5, 0, 5, 1)]
MORPHOLOGIES = {
    "two soma points.swc": swc([*changed(parent={6: 30}), (30, 1, 0, -4, 0, 3, 1)]),
    "three soma points.swc": swc(changed(x={4: -8.1}) + axon(2, 2, 2, 2) + THREE_POINT_SOMA),
    "a stem that forks at once.swc": swc(changed(CELL[:1] + CELL[2:], parent={3: 1})),
    "no soma.swc": swc(changed(type=3)),
    "plain.asc": ASC,
    "a contour.asc": '("Pia" (Closed) (0 99 0 1) (9 99 0 1))' + ASC,
    "no soma.asc": TREES,
}


@pytest.mark.parametrize("kind", [morphio.Morphology, morphio.mut.Morphology])
@pytest.mark.parametrize("name", MORPHOLOGIES)
def test_a_morphio_morphology_gives_the_same_cell_and_notes(name, kind, tmp_path):
    path = tmp_path / name
    path.write_text(MORPHOLOGIES[name], encoding="utf-8")
    with warnings.catch_warnings(action="ignore"):
        assert_same_cell(dw.read_cell(kind(path), 4), dw.read_cell(path, 4))


def test_morphio_numbers_the_same_sites_depth_first_whatever_the_files_order():
    cell, expected = dw.read_cell(morphio.Morphology(FILE)), dw.read_cell(FILE)
    order = np.array([0, 1, 2, 4, 5, 3, 6, 7])
    np.testing.assert_array_equal(order[cell.parent[1:]], expected.parent[order[1:]])
    np.testing.assert_array_equal(cell.length, expected.length[order])


def test_what_morphio_does_not_keep_is_not_guessed_in_silence():
    with pytest.warns(UserWarning, match="2 neurites starting up to 40 units from the soma"):
        cell = dw.read_cell(morphio.Morphology(DATA / "awkward/segments.swc"))
    with pytest.raises(ValueError, match="no point ids"):
        cell.site_of(1)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (None, "path='NoneType' .* an open file"),
        (dw.cayley_tree(1), "path='CayleyTree'"),
        (np.ones((9, 3)), r"shape is \(9, 3\)"),
        (np.ones((0, 7)), r"shape is \(0, 7\)"),
        (np.ones((2, 2, 7)), "a row for each point"),
        (np.loadtxt(FILE).T, r"shape is \(7, 13\)"),
        (["a.swc", "b.swc"], "a row for each point"),
        (changed(parent={3: 99}), "the table, line 3: the parent 99"),
        (io.TextIOWrapper(io.BytesIO(b"# \xb5m"), "utf-8"), "the open file: .* mode 'rb'"),
        (morphio.mut.Morphology(), "no dendrite"),
    ],
)
def test_what_is_no_cell_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        dw.read_cell(given)
