import warnings

import numpy as np
import pytest
from support import DATA, outside_data

import dendrowave as dw

CLEAN = (DATA / "cell.swc").read_text()
POINTS = [line.split() for line in CLEAN.splitlines()[1:]]
PARENTS = [-1, 0, 1, 1, 2, 2, 3, 3]


def joined(points, between=" "):
    return "".join(between.join(point) + "\n" for point in points)


def from_links(*points):
    return "".join(f"{number} {kind} 0 0 0 1 {parent}\n" for number, kind, parent in points)


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "cell.swc").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return dw.read_swc(tmp_path / "cell.swc")

    return read


SAVED_AS = {
    "clean": CLEAN,
    "tabs": joined(POINTS, "\t"),
    "commas": joined(POINTS, ","),
    "commas and spaces": joined(POINTS, ", "),
    "decimal commas": joined(POINTS).replace(".", ","),
    "semicolons": joined(POINTS, ";").replace(".", ","),
    "quoted decimal commas": joined(
        [[f'"{x}"' if "." in x else x for x in point] for point in POINTS], ","
    ).replace(".", ","),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "latin-1": f"# in µm\n{CLEAN}".encode("latin-1"),
    "extra columns": joined([[*point, "7", "left"] for point in POINTS]),
    "heading": "n,type,x,y,z,radius,parent\n" + joined(POINTS, ","),
    "comments and blanks": CLEAN.replace("\n", " # note\n\n"),
    "unsorted": joined(POINTS[::-1]),
    "gappy ids": joined([[p[0] + "00", *p[1:6], p[6] + "00" * (p[6] != "-1")] for p in POINTS]),
    "ids as floats": joined([[p[0] + ".0", *p[1:6], p[6] + ".0"] for p in POINTS]),
    "root marked 0": CLEAN.replace(" -1\n", " 0\n"),
}


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_any_way_of_saving_gives_the_same_tree(read, content):
    assert read(content).parent.tolist() == PARENTS


@pytest.mark.parametrize(
    ("points", "parents"),
    [
        (
            [(1, 3, -1), (2, 3, 1), (3, 1, 2), (4, 3, 3), (5, 3, 2)],
            [-1, 2, 0, 0, 2],
        ),  # soma in mid-tree
        ([(1, 1, -1), (2, 1, -1), (3, 3, 1), (4, 3, 2)], [-1, 0, 0]),  # a soma in two pieces
        ([(1, 1, -1), (2, 2, 1), (3, 2, 2), (4, 3, 2)], [-1, 0]),  # a dendrite on the axon
    ],
)
def test_points_map_to_branchlets(read, points, parents):
    assert read(from_links(*points)).parent.tolist() == parents


def test_with_no_soma_the_files_root_is_the_root(read):
    with pytest.warns(UserWarning, match="no soma"):
        tree = read(from_links((1, 3, -1), (2, 3, 1), (3, 3, 2), (4, 3, 1)))
    assert tree.parent.tolist() == [-1, 0, 0]


def test_loose_fragments_are_dropped_and_counted(read):
    with pytest.warns(UserWarning, match="2 fragments of 3 points"):
        tree = read(CLEAN + from_links((20, 3, -1), (21, 3, 20), (22, 3, -1)))
    assert tree.parent.tolist() == PARENTS


@pytest.mark.slow
def test_a_million_points_in_one_run_are_one_site(read):
    assert (
        len(read("1 1 0 0 0 1 -1\n" + "".join(f"{i + 1} 3 0 0 0 1 {i}\n" for i in range(1, 10**6))))
        == 2
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + from_links((5, 3, 1)), "line 15: id 5 repeats line 6"),
        (CLEAN + from_links((14, 3, 99)), "line 15: the parent 99 of point 14 is missing"),
        (CLEAN + from_links((14, 3, 15), (15, 3, 14)), "line 15: point 14 lies on a cycle"),
        (CLEAN + "14 3 0 0\n", "line 15: expected 7 numbers"),
        (CLEAN + "14.5 3 0 0 0 1 1\n", "line 15: .* whole numbers"),
        (from_links((1, 2, -1), (2, 2, 1)), "axon"),
        (from_links((1, 1, -1)), "nothing is joined"),
        ("# only a comment\n", "no SWC points"),
        (b"\x1f\x8b\x08\x00", "gzip"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_line(read, content, message):
    with pytest.raises(ValueError, match=rf"cell\.swc.*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("Purkinje-slice-ageP35-4.CNG", (612, 28, 1)),
        ("Image001-005-01.CNG", (221, 16, 4)),
        ("morph_ca1_n120", (154, 16, 3)),
        ("dCH-cobalt.CNG", (4652, 86, 1)),
        ("754538881", (1257, 40, 3)),
        ("AA0003", (113, 9, 8)),
        ("purkinjeNoSoma", (1119, 46, 2)),
    ],
)
def test_published_cells_have_the_known_sites_depth_and_root_degree(name, counts):
    with warnings.catch_warnings(action="ignore"):
        tree = dw.read_swc(outside_data(f"swc/{name}.swc"))
    assert (len(tree), tree.G, np.count_nonzero(tree.parent == 0)) == counts
