"""Trees that each release pickled still load, and work as trees made today do.

Each file in tests/data/pickles was written by the commit that it is named after. Never renew one.
"""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from support import DATA

import dendrowave as dw

CELL = dw.read_cell(DATA / "cell.swc")
TODAY = {
    "cayley": dw.cayley_tree(3),
    "unbuilt": dw.cayley_tree(2, 3),
    "parents": dw.Tree.from_parents([2, 0, -1, 2, 1]),
    "cell": CELL,
    "pruned": CELL.pruned(2),
    "cut": dw.read_cell(DATA / "cell.swc", site_length=7),
    "weighted": CELL.trimmed(1).weighted(drive=2, coupling=0.5),
}
RELEASES = ["8dd78fc", "8e8611f", "fc0b982", "32cdcd6"]


def pickled(release):
    return pickle.loads((DATA / f"pickles/{release}.pickle").read_bytes())


def variations(tree):
    return tree, tree.trimmed(1), tree.pruned(1), tree.weighted(drive=3), tree.rewired(1)


@pytest.mark.parametrize("release", RELEASES)
def test_a_pickled_tree_has_the_sites_weights_and_lengths_of_today(release):
    for name, tree in pickled(release).items():
        for old, new in zip(variations(tree), variations(TODAY[name]), strict=True):
            names = ["parent", "generation", "drive", "coupling"]
            if isinstance(old, dw.Cell):
                names += ["length", "distance", "segments"]
                assert old.measures == pytest.approx(new.measures)
            for attribute in names:
                np.testing.assert_allclose(getattr(old, attribute), getattr(new, attribute))
            np.testing.assert_array_equal(old.subtree(1), new.subtree(1))
            assert "<table>" in old._repr_html_()


@pytest.mark.parametrize("release", RELEASES)
def test_a_pickled_cell_is_simulated_and_drawn(release):
    cell = pickled(release)["cell"]
    model = {"h": 0.1, "p_lambda": 0.7, "steps": 200}
    np.testing.assert_array_equal(dw.simulate(cell, **model).F, dw.simulate(CELL, **model).F)
    (lines,) = dw.plot_tree(cell, cell.generation, ax=Figure().subplots()).collections
    assert len(lines.get_segments()) >= len(cell) - 1


def test_point_ids_are_pickled_from_now_on():
    assert pickle.loads(pickle.dumps(CELL)).site_of(13) == 7
    with pytest.raises(ValueError, match="pickled by earlier releases"):
        pickled("32cdcd6")["cell"].site_of(13)
