"""Cells as users really have them: each gives the right tree, or says why not."""

import gzip
import hashlib
import subprocess
import sys
import warnings

import numpy as np
import pytest
from support import DATA, outside_data, random_tree

from dendrowave.readers.cells import read_cell

# A soma and two stems, one of which forks: id, type, x, y, z, radius, parent.
CELL = [
    (1, 1, 0, 0, 0, 5, -1),
    (2, 3, 0, 6, 0, 1, 1),
    (3, 3, 0, 20, 0, 1, 2),
    (4, 3, -8, 30, 0, 0.5, 3),
    (5, 3, 8, 30, 0, 0.5, 3),
    (6, 3, 0, -6, 0, 1, 1),
    (7, 3, 0, -25, 0, 0.5, 6),
]
PARENTS = [-1, 0, 1, 1, 0]
COLUMNS = ["id", "type", "x", "y", "z", "radius", "parent"]
BODY = '("CellBody" (Color RGB (1, 2, 3)) (CellBody) (0 5 0 0) (5 0 0 0) (0 -5 0 0) (-5 0 0 0))\n'
TREES = """( (Color Red) (Dendrite)  ; a comment with a ( in it
  (0 6 0 2) <(1 9 0 1)> (0 20 0 2)
  ( (-8 30 0 1) Normal | (8 30 0 1) (Cross (Name "a (b") (8 31 0 1)) Incomplete )
)
( (Axon) (6 0 0 1) (30 0 0 1) ( (40 9 0 1) | (40 -9 0 1) ) )
( (Apical) (0 -6 0 2) (0 -25 0 1) )
"""
ASC = f"; V3 text file, in µm\n(ImageCoords)\n{BODY}{TREES}"


def swc(points, between=" ", order=range(7)):
    return "".join(between.join(str(point[at]) for at in order) + "\n" for point in points)


def changed(points=CELL, **columns):
    """Each keyword maps ids to that column's new values, or gives one value for all."""
    rows = [list(point) for point in points]
    for name, new in columns.items():
        for row in rows:
            at = COLUMNS.index(name)
            row[at] = new.get(row[0], row[at]) if isinstance(new, dict) else new
    return rows


def twin(shift, parent=-1, points=CELL):
    return [
        (n + 100, kind, x + shift, y, z, radius, mother + 100 if mother > 0 else parent)
        for n, kind, x, y, z, radius, mother in points
    ]


def axon(*kinds, mother=1):
    """A stem of two points that forks into two tips."""
    places = [(6, 0, mother), (30, 0, 8), (40, 9, 9), (40, -9, 9)]
    return [
        (8 + n, kind, x, y, 0, 0.4, parent)
        for n, (kind, (x, y, parent)) in enumerate(zip(kinds, places, strict=True))
    ]


def side(mother, kinds=(31, 31, 31)):
    """A point that forks into two tips."""
    parents = (mother, 20, 20)
    return [(20 + n, kind, 9, 3 * n, 5, 1, parents[n]) for n, kind in enumerate(kinds)]


def outline(first, z):
    corners = [(4, 0), (0, 4), (-4, 0), (0, -4)]
    return [(first + n, 1, *at, z, 0.1, first + n - 1 if n else -1) for n, at in enumerate(corners)]


def awkward(name):
    return (DATA / f"awkward/{name}.swc").read_text()


def numbered(text, between):
    return "".join(f"{n}{between}{line}\n" for n, line in enumerate(text.splitlines()))


def lengths(cell):
    steps = np.linalg.norm(cell.segments[:, 1] - cell.segments[:, 0], axis=1)
    return np.bincount(cell.site_of_segment, steps, len(cell))


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "cell").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_cell(tmp_path / "cell", **options)

    return read


TREES_HEADER = "# TREES toolbox tree - cell\n#\n# inode R X Y Z D/2 idpar\n"
SHUFFLED = (0, 6, 1, 2, 3, 4, 5)
ORDINARY = {
    "axon_fork_end_labels": awkward("axon_fork_end_labels"),
    "radius_NA": awkward("radius_NA"),
    "root_own_parent": awkward("root_own_parent"),
    "big_ids": awkward("big_ids"),
    "pandas_index": awkward("pandas_index"),
    "an axon that starts with a fork mark": swc(
        [*CELL, (8, 5, 6, 0, 0, 1, 1), (9, 2, 9, 3, 0, 1, 8), (10, 6, 9, -3, 0, 1, 8)]
    ),
    "a marked axon on a dendrite": swc(CELL + axon(2, 5, 6, 6, mother=6)),
    "a custom dendrite that ends in axon": swc(
        changed(type=dict.fromkeys(range(2, 8), 7)) + axon(2, 2, 2, 2, mother=7)
    ),
    "types in words": swc(changed(type="dendrite")).replace("dendrite", "Soma", 1),
    "blank radii": swc(changed(radius=""), ","),
    "blank radii between tabs": swc(changed(radius=""), "\t").replace("-8", "-8,5"),
    "a list in an extra column": swc(CELL, ",").replace("\n", ",4;5\n"),
    "a spreadsheet's missing radii": swc(changed(radius="#N/A"), ";"),
    "a blank parent": swc(changed(parent={1: ""}), ","),
    "other columns": "node_id,parent_id,label,x (µm),y (µm),z (µm),r\n" + swc(CELL, ",", SHUFFLED),
    "a commented header": "# Columns: n parent type x y z radius\n" + swc(CELL, " ", SHUFFLED),
    "a header with no radius": "id;type;x;y;z;parent\n" + swc(CELL, ";", (0, 1, 2, 3, 4, 6)),
    "row names": '"id" "type" "x" "y" "z" "radius" "parent"\n' + numbered(swc(CELL), " "),
    "an unnamed last column": "id type x y z radius parent\n" + swc(CELL).replace("\n", " 1\n"),
    "an index beside the id": "index,id,type,x,y,z,r,parent\n" + numbered(swc(CELL, ","), ","),
    "a soma outlined in three planes": swc(
        changed(CELL[1:], parent={2: 20, 6: 32}) + outline(20, 0) + outline(30, 2) + outline(40, 4)
    ),
    "the TREES toolbox": TREES_HEADER + swc(CELL + axon(2, 2, 2, 2)),
    "R beside a radius": "id,R,x,y,z,radius,parent\n" + swc(CELL + axon(2, 2, 2, 2), ","),
    "R that is a radius": "# n R x y z T p\n" + swc(changed(radius=2), " ", (0, 5, 2, 3, 4, 1, 6)),
    "a label beside the types": "id region x y z r parent label\n"
    + swc(CELL + axon(2, 2, 2, 2)).replace("\n", " 1\n"),
    "types after an id of the cell": "id skeleton x y z r parent type\n"
    + swc([(n, 0, *rest, kind) for n, kind, *rest in CELL], order=range(8)),
    "gzip": gzip.compress(swc(CELL).encode("utf-16")),
    "neurolucida": ASC,
    "neurolucida with bare points": ASC.replace("(0 20 0 2)", "(.0 20. -.0 +.2e1)"),
    "neurolucida from windows": ASC.replace("\n", "\r\n").encode("cp1252"),
    "neurolucida gzipped": gzip.compress(ASC.encode()),
    "neurolucida with two outlines": BODY + ASC.replace(" 0 0)", " 2 0)"),
    "neurolucida with a one-point soma": "((CellBody) (0 0 0 10))" + TREES,
    "neurolucida with a contour": '("Pia" (Closed) (0 99 0 1) (9 99 0 1))' + ASC,
}


@pytest.mark.parametrize("content", ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_file_is_read_in_silence(read, content, capfd):
    cell = read(content)
    assert (cell.parent.tolist(), cell.cautions) == (PARENTS, ())
    assert capfd.readouterr() == ("", "")


UNUSUAL = {
    "hillock": (awkward("axon_hillock_tags"), "took type 6 for axon.*line 9"),
    "custom tips on an axon": (swc(CELL + axon(2, 2, 7, 0)), "type 0, 7 for axon"),
    "fork typed soma": (awkward("fork_typed_soma"), "soma point .* on a dendrite.*line 3"),
    "tip typed soma": (swc(changed(type={7: 1})), "soma point .* on a dendrite.*line 7"),
    "unlinked stems": (awkward("stems_start_at_soma_unlinked"), "joined 2 stems"),
    "a stem unlinked at the surface": (swc(changed(parent={6: -1})), "joined 1 stem.*line 6"),
    "all type 1": (awkward("all_type_1"), "types say nothing"),
    "all type 1 but the axon": (swc(changed(type=1) + axon(2, 2, 2, 2)), "types say nothing"),
    "all type 1 but the marks": (
        swc(changed(type={2: 1, 3: 5, 4: 6, 5: 6, 6: 1, 7: 6}, radius=1)),
        "types say nothing",
    ),
    "no soma": (swc(changed(type=3)), r"no soma .* line 1, at \(0, 0, 0\)"),
    "a lone second soma": (swc(CELL + twin(900)[:1]), "dropped 1 fragment.*line 8"),
    "six columns": (swc(CELL, " ", (0, 1, 2, 3, 4, 6)), "six columns"),
    "an index with no header": (numbered(swc(CELL), " "), "skipped the first column"),
    "a wrong header": ("id parent type x y z radius\n" + swc(changed(x=0.5)), "in SWC's order"),
    "a wrong header that links": (
        "# id type x y z parent radius\n" + swc(changed(radius=1)),
        "in SWC's order",
    ),
    "a wrong header with no soma": ("# id x y z type radius parent\n" + swc(CELL), "SWC's order"),
    "an axon that goes on as a custom type": (swc(CELL + axon(2, 7, 7, 7)), "type 7 for axon"),
    "a custom twig on the hillock": (swc(CELL + axon(2, 2, 2, 2) + side(8)[:1]), "31 for axon"),
    "a custom tree on an axon that comes back": (
        swc(changed([*CELL, *axon(2, 2, 2, 2), (12, 2, 45, 9, 0, 1, 10), *side(10)], x={9: 300})),
        "31 for axon.* type 3 if it is dendrite",
    ),
    "a custom tree far down the axon": (
        swc(changed(CELL + axon(2, 2, 2, 2) + side(9), x={9: 300})),
        "31 for axon",
    ),
    "missing coordinates": (swc(changed(z={4: "NA"})), "coordinates are missing on line 4"),
    "neurolucida with no soma": (TREES, "no soma"),
    "neurolucida with an unmarked tree": (ASC + "((Color Red) (0 0 6 1) (0 0 9 1))", "line 10"),
}


@pytest.mark.parametrize(("content", "warning"), UNUSUAL.values(), ids=UNUSUAL)
def test_an_unusual_choice_is_a_note_and_a_warning(read, content, warning):
    with pytest.warns(UserWarning, match=f"cell: .*{warning}") as caught:
        cell = read(content)
    assert cell.parent.tolist() == PARENTS
    assert [str(one.message).partition("cell: ")[2] for one in caught] == list(cell.cautions)
    assert set(cell.cautions) <= set(cell.notes)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (awkward("root_at_tip_no_soma"), r"no soma .* line 1, at \(-8, 30, 0\)"),
        (swc(changed(type={2: 1, 3: 1, 4: 1})), "the soma spans 30 of the cell's 55 units"),
    ],
)
def test_a_doubtful_root_is_pointed_out(read, content, warning):
    with pytest.warns(UserWarning, match=warning):
        read(content)


@pytest.mark.parametrize(
    "points",
    [
        axon(2, 2, 2, 2) + side(8),
        axon(2, 2, 2, 2) + side(9, (0, 0, 0)),
        axon(2, 5, 2, 2) + side(9, (7, 6, 6)),
        axon(10, 2, 2, 2) + side(9, (5, 12, 13)),
    ],
)
def test_a_branched_custom_tree_on_the_hillock_is_dendrite(read, points):
    with pytest.warns(UserWarning, match="on the axon hillock for dendrite: line 12"):
        assert read(swc(CELL + points)).parent.tolist() == [*PARENTS, 0, 5, 5]


@pytest.mark.parametrize(
    ("name", "sites", "cautions"),
    [
        ("trees_header.swc", 4, 0),
        ("custom_basal_on_hillock.swc", 5, 1),
        ("custom_basal_past_axon_fork.swc", 5, 1),
        ("leading_point.asc", 4, 0),
    ],
)
def test_awkward_cells_have_the_right_sites(name, sites, cautions):
    with warnings.catch_warnings(action="ignore"):
        cell = read_cell(DATA / "awkward" / name)
    assert (len(cell), len(cell.cautions)) == (sites, cautions)


def in_fragments(points):
    """Save each daughter of a fork as a fragment, which starts with a copy of the fork."""
    by_id, mothers = {point[0]: point for point in points}, [point[6] for point in points]
    rows = []
    for number, kind, *place, mother in points:
        if mothers.count(mother) > 1 and by_id[mother][1] != 1:
            rows.append((number + 1000, kind, *by_id[mother][2:6], -1))
            mother = number + 1000
        rows.append((number, kind, *place, mother))
    return rows


def random_points(seed, size=40):
    generator = np.random.default_rng(seed)
    mothers, places = random_tree(generator, size).parent, generator.normal(0, 30, (size, 3))
    return [
        (n + 1, 1 if mother < 0 else 3, *places[n].round(2), 1, mother + 1 or -1)
        for n, mother in enumerate(mothers)
    ]


@pytest.mark.parametrize("seed", range(6))
def test_fragments_that_start_on_the_cell_give_the_cell_that_was_never_split(read, seed):
    points = random_points(seed)
    whole, joined = read(swc(points), site_length=9), read(swc(in_fragments(points)), site_length=9)
    np.testing.assert_array_equal(joined.parent, whole.parent)
    np.testing.assert_array_equal(joined.segments, whole.segments)
    assert joined.notes[0].startswith("joined") and not joined.cautions
    copy = next(point for point in in_fragments(points) if point[0] > 1000)
    assert joined.site_of(copy[0]) == whole.site_of(points[copy[0] - 1001][6])


def test_a_stem_that_starts_exactly_on_a_soma_point_hangs_from_that_point(read):
    soma = [(1, 1, 0, 0, 0, 5, -1), (2, 1, 0, 4, 0, 5, 1)]
    with pytest.warns(UserWarning, match="joined 1 stem"):
        cell = read(swc([*soma, (3, 3, 0, 4, 0, 1, -1), (4, 3, 0, 30, 0, 1, 3)]))
    assert cell.length.tolist() == [0, 26]


def test_a_cell_in_fragments_has_its_sites_even_without_a_soma(read):
    assert read(awkward("segments")).parent.tolist() == [-1, 0, 1, 1]
    with pytest.warns(UserWarning, match="no soma .* line 1,"):
        assert read(swc(in_fragments(changed(CELL[:5], type=3)))).parent.tolist() == [-1, 0, 1, 1]


@pytest.mark.parametrize(
    "loose",
    [
        [(8, 3, 0, 20.01, 0, 1, -1), (9, 3, 5, 20, 0, 1, 8)],
        [(8, 3, 0, 20, 0, 1, -1)],
        [
            (8, 3, 50, 0, 0, 1, -1),
            (9, 3, 60, 0, 0, 1, 8),
            (10, 3, 60, 0, 0, 1, -1),
            (11, 3, 50, 0, 0, 1, 10),
        ],
    ],
    ids=["a near miss", "a lone point", "a ring"],
)
def test_other_fragments_are_still_dropped(read, loose):
    with pytest.warns(UserWarning, match="dropped . fragment"):
        assert read(swc(CELL + loose)).parent.tolist() == PARENTS


@pytest.mark.parametrize(
    ("header", "said"),
    [
        ('# Meta: {"id": 5, "units": "8 nanometer"}', "units of 8 nanometres.* is 0.08 µm"),
        ("# imaged at 0.3 um\n# Units: nm", "nanometres, so site_length=10 is 0.01 µm.* 10000"),
        ("# all coordinates and radii are in millimeters", "millimetres"),
        ("# in nanometres", "nanometres"),
        ("id type x_nm y_nm z_nm radius parent", "nanometres"),
        ("# id type x[mm] y[mm] z[mm] radius parent", "millimetres"),
        ("# unit = voxel", "voxels"),
    ],
)
def test_a_site_length_that_ignores_the_files_unit_is_warned_of(read, header, said):
    with pytest.warns(UserWarning, match=f"the file says that its lengths are in {said}"):
        assert len(read(f"{header}\n{swc(CELL)}", site_length=10)) == 10


@pytest.mark.parametrize(
    "header",
    ["# excited at 488 nm", "# units: µm (from nm)", "# units: 1000 nm", "# SCALE 1.0 1.0 1.0"],
)
def test_a_header_that_names_no_other_unit_adds_no_note(read, header):
    assert read(f"{header}\n{swc(CELL)}", site_length=10).notes == ()


def test_nanometres_are_only_noted_unless_site_length_is_too_short_for_them(read):
    for site_length in (None, 20_000):
        cell = read(awkward("nanometres"), site_length=site_length)
        assert cell.notes == ("the file says that its lengths are in nanometres",)
    with pytest.warns(UserWarning, match="nanometres"):
        assert len(read(awkward("nanometres"), site_length=20)) == 8001


@pytest.mark.parametrize("site_length", [None, 7])
@pytest.mark.parametrize("seed", range(4))
def test_a_point_lies_in_the_site_that_has_a_segment_ending_there(read, seed, site_length):
    points = random_points(seed)
    whole = read(swc(points[::-1]), site_length=site_length)
    for cell in (whole, whole.pruned(whole.G - 2).weighted(drive=2), whole.trimmed(1).trimmed(1)):
        for number, kind, x, y, z, *_ in points:
            ends_here = np.isclose(cell.segments[:, 1], [x, y, z], atol=1e-3).all(axis=1)
            if sites := [0] if kind == 1 else cell.site_of_segment[ends_here].tolist():
                assert [cell.site_of(number)] == sites
            else:
                with pytest.raises(ValueError, match=f"point {number}: .* pruned or trimmed"):
                    cell.site_of(number)


def test_site_of_keeps_the_shape_of_its_ids_and_every_digit(read):
    cell = read(swc(CELL), site_length=10)  # point 3 is where sites 2, 3 and 5 meet
    assert cell.site_of([[1, 2], [3.0, 7]]).tolist() == [[0, 1], [2, 9]]
    assert type(cell.site_of(np.int64(4))) is int and cell.site_of([]).size == 0
    ids = [int(line.split()[0]) for line in awkward("big_ids").splitlines()]
    assert read(awkward("big_ids")).site_of(ids).tolist() == [0, 1, 1, 2, 3, 4, 4]


@pytest.mark.parametrize(
    ("content", "ids", "message"),
    [
        (swc(CELL), [2, 99, 0], r"point 0 \(nor 1 more\): the file has no such id"),
        (swc(CELL + axon(2, 2, 2, 2)), [2, 9], "point 9: it was dropped as axon"),
        (ASC, 2, "no point ids"),
        *[(swc(CELL), ids, "^ids=") for ids in (2.5, "2", [True], np.nan, 1e17, [[1], [1, 2]])],
    ],
)
def test_site_of_says_why_a_point_has_no_site(read, content, ids, message):
    with pytest.raises(ValueError, match=message):
        read(content).trimmed(1).site_of(ids)


def test_only_what_was_dropped_is_noted(read):
    assert read(swc(CELL)).notes == ()
    assert read(swc(CELL + axon(2, 2, 2, 2))).notes == ("dropped the axon, of 4 points",)


REFUSED = {
    "two cells": (awkward("two_cells"), "two cells: the somata on lines 1 and 8 are 900 units"),
    "close neighbours": (swc(CELL + twin(15)), "two cells.* 15 units"),
    "linked soma to soma": (swc(CELL + twin(900, parent=1)), "two cells.* 900 units"),
    "linked thin somata": (swc(changed(CELL + twin(900, 1), radius=1)), "two cells.* 900 units"),
    "linked tip to soma": (swc(CELL + twin(900, parent=7)), "two cells.* 900 units"),
    "two cells with no radii": (swc(changed(CELL + twin(900), radius=0)), "two cells.* 900 units"),
    "two files run together": (swc(CELL + CELL), "id 1 repeats line 1; a file holds one cell"),
    "stems far from the soma": (
        swc(changed(parent={2: -1, 6: -1}, radius={1: 1})),
        "nothing is joined to it. There are 2 fragment",
    ),
    "a dendrite its own parent": (swc(changed(parent={6: 6})), "point 6 lies on a cycle"),
    "rounded ids": (awkward("big_ids").replace("175720575940626403", "1.7572E+17"), "too large"),
    "endless ids": (awkward("big_ids").replace("1757", "99991757"), "too large"),
    "a web page": ("<!DOCTYPE html>\n<html>", "no SWC points.*<!DOCTYPE"),
    "gzip cut short": (gzip.compress(swc(CELL).encode())[:-9], "damaged or cut short"),
    "two neurolucida cells": (
        ASC + "((CellBody) (900 0 0 10)) ((Dendrite) (900 6 0 1) (900 9 0 1))",
        "two cells.* 900 units",
    ),
    "neurolucida cut short": (ASC[:-5], "line 9: this bracket never closes"),
    "a bad neurolucida number": (ASC.replace("(0 20 0", "(0 20,5 0"), "line 5: not valid"),
    "neurolucida with no tree": (BODY, "no tree is marked"),
    "endless neurolucida forks": (
        "((Dendrite) (0 0 0 1)" + "((1 1 1 1) | (2 2 2 1)" * 20_000 + ")" * 20_001,
        "nest over 1,000 deep",
    ),
}


@pytest.mark.parametrize(("content", "message"), REFUSED.values(), ids=REFUSED)
def test_a_refusal_names_the_file_and_the_cause(read, content, message):
    with pytest.raises(ValueError, match=f"cell[:,].*{message}"):
        read(content)


def test_the_size_limit_applies_to_what_a_gzip_unpacks_to(read, monkeypatch):
    monkeypatch.setattr("dendrowave.readers.sources.MAX_SWC_BYTES", 1000)
    assert len(read(gzip.compress(swc(CELL).ljust(1000).encode()))) == 5
    with pytest.raises(ValueError, match="unpacks to over the limit"):
        read(gzip.compress(swc(CELL).ljust(1001).encode()))


def test_without_morphio_only_neurolucida_is_refused(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "morphio", None)
    assert len(read(swc(CELL))) == 5
    with pytest.raises(ValueError, match="pip install morphio"):
        read(ASC)


def test_reading_swc_loads_nothing_heavy():
    code = "import sys, dendrowave as dw; dw.read_swc(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, DATA / "cell.swc"], text=True)
    assert not {"xarray", "scipy", "numba", "morphio"} & set(loaded.split())


@pytest.mark.parametrize("content", [swc(CELL), ASC], ids=["swc", "asc"])
def test_site_length_cuts_each_branchlet_into_equal_sites(read, content):
    cell = read(content, site_length=10)  # the branchlets are 20, 12.8, 12.8 and 25 long
    assert cell.parent.tolist() == [-1, 0, 1, 2, 3, 2, 5, 0, 7, 8]
    assert lengths(cell) == pytest.approx([0, 10, 10, *[164**0.5 / 2] * 4, *[25 / 3] * 3])
    assert cell.segments[cell.site_of_segment == 2].ravel() == pytest.approx([0, 10, 0, 0, 20, 0])


@pytest.mark.parametrize("seed", range(10))
def test_cutting_keeps_the_length_and_the_forks_of_any_cell(read, seed):
    generator = np.random.default_rng(seed)
    mothers = random_tree(generator, 60).parent
    places = generator.integers(0, 3, (60, 3)) * 1.1  # so that some segments have no length
    text = swc(
        (n + 1, 1 if mother < 0 else 3, *places[n], 1, mother + 1)
        for n, mother in enumerate(mothers)
    )
    whole, cut = read(text), read(text, site_length=0.7)
    counts = np.maximum(np.ceil(np.round(lengths(whole) / 0.7, 9)), 1).astype(int)
    assert lengths(cut) == pytest.approx(np.repeat(lengths(whole) / counts, counts))
    last = np.cumsum(counts) - 1
    assert cut.parent[(last - counts + 1)[1:]].tolist() == last[whole.parent[1:]].tolist()
    assert cut.distance[last] == pytest.approx(whole.distance)
    for cell in (whole, cut, cut.pruned(4), cut.trimmed(2).weighted(drive=2)):
        assert cell.length == pytest.approx(lengths(cell))
        assert cell.distance[1:] == pytest.approx(cell.distance[cell.parent[1:]] + cell.length[1:])
        assert cell.measures["length"] == pytest.approx(lengths(cell).sum())


@pytest.mark.parametrize("content", [swc(CELL), ASC], ids=["swc", "asc"])
def test_a_distance_runs_from_the_soma_to_the_sites_far_end(read, content):
    cell = read(content)
    assert cell.distance == pytest.approx([0, 20, *[20 + 164**0.5] * 2, 25])
    assert not (cell.length.flags.writeable or cell.distance.flags.writeable)
    assert not hasattr(cell.rewired(), "distance")


def test_a_missing_coordinate_leaves_unknown_only_the_lengths_that_need_it(read):
    with pytest.warns(UserWarning, match="coordinates are missing"):
        cell = read(swc(changed(z={2: "nan"})))
    assert np.isnan(cell.length).tolist() == [False, True, False, False, False]
    assert np.isnan(cell.distance).tolist() == [False, True, True, True, False]
    assert np.isnan(cell.measures["length"])


def test_a_pruned_cell_keeps_its_shape_and_notes(read):
    cell = read(swc(CELL + axon(2, 2, 2, 2)))
    pruned = cell.pruned(1)
    assert (pruned.parent.tolist(), lengths(pruned).tolist()) == ([-1, 0, 0], [0, 20, 25])
    assert (pruned.notes, pruned.cautions) == (cell.notes, ())


@pytest.mark.parametrize(
    ("content", "regions"),
    [
        (swc(changed(type={6: 4, 7: 4})), "basal basal basal apical"),
        (ASC, "basal basal basal apical"),
        (swc(changed(type={4: 7, 6: 0, 7: 0})), "basal other basal other"),
        (swc(changed(type={2: 4, 3: 5, 4: 6, 5: 6, 7: 6})), "apical apical apical basal"),
        (swc(changed(type={2: 4, 7: 4})), "basal basal basal apical"),  # the longer part counts
        (swc(changed(type={6: 2, 7: 4}, y={6: -24})), "basal basal basal apical"),
        (swc(changed(CELL[:1] + CELL[2:], type={3: 5}, parent={3: 1})), "basal basal basal basal"),
        (swc(changed(type={7: 4, 6: 4}, y="NA")), "basal basal basal apical"),
        (swc(changed(type=1)), "other other other other"),
    ],
)
def test_each_site_has_the_region_of_its_points(read, content, regions):
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        assert read(content).region.tolist() == ["soma", *regions.split()]


def test_regions_and_shape_outlast_cutting_pruning_trimming_and_weights(read):
    cell = read(ASC, site_length=10)
    assert cell.region.tolist() == ["soma", *["basal"] * 6, *["apical"] * 3]
    cell = cell.weighted(drive=cell.region == "apical")
    for rest, apical in [(cell, 3), (cell.pruned(2), 2), (cell.trimmed(2), 1)]:
        assert rest.drive.tolist() == (rest.region == "apical").tolist()
        assert lengths(rest)[rest.region == "apical"] == pytest.approx([25 / 3] * apical)
        assert rest.notes == cell.notes


def test_a_site_length_that_cuts_nothing_is_pointed_out(read):
    with pytest.warns(UserWarning, match="check the units"):
        assert read(swc(CELL), site_length=1000).parent.tolist() == PARENTS


@pytest.mark.parametrize("length", [0, -1, np.nan, np.inf, True, "10", 1e-9, 1e-320])
def test_a_bad_site_length_is_refused(read, length):
    with pytest.raises(ValueError, match=r"site_length=.* is not allowed"):
        read(swc(CELL), site_length=length)


def test_site_length_needs_every_coordinate(read):
    with pytest.raises(ValueError, match="coordinates are missing on line 4"):
        read(swc(changed(z={4: "nan"})), site_length=10)


def test_a_published_neurolucida_cell_has_the_known_sites_stems_and_tips():
    cell = read_cell(outside_data("swc/bio_neuron-000.asc"))
    tips = len(cell) - np.unique(cell.parent[1:]).size
    assert (len(cell), np.count_nonzero(cell.parent == 0), tips) == (55, 6, 30)


def test_published_cells_keep_the_numbering_of_the_first_release():
    folder, digest, warned = outside_data("SOURCES.md").parent, hashlib.sha256(), []
    for path in sorted([*folder.glob("swc/*.swc"), *folder.glob("bulb/*/*.swc")]):
        if path.stem != "OP_1-gs":  # all axon
            with warnings.catch_warnings(action="ignore"):
                cell = read_cell(path)
            digest.update(cell.parent.astype("<i4").tobytes())
            warned += [path.stem] * len(cell.cautions)
    assert digest.hexdigest()[:16] == "d07839c243664788"
    assert warned == ["754538881", "purkinjeNoSoma"]
