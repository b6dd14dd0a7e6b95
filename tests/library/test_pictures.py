"""Maps and films show each site's own value, in its own place."""

import argparse
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from PIL import Image
from support import DATA, random_tree

import dendrowave as dw
from dendrowave.automaton.recording import record
from dendrowave.commands.animate import run as animate
from dendrowave.commands.animate_flags import add_animate
from dendrowave.plots.morphology import draw_generations, draw_map
from dendrowave.plots.outlines import outline_of
from dendrowave.plots.plot import RED, Plot, Style
from dendrowave.readers.cells import read_cell

CELL = DATA / "cell.swc"
STATE_COLOURS = [(63, 85, 128), (255, 233, 122), (217, 98, 43)]


@pytest.fixture
def panel():
    plot = Plot(Style())
    return plot, plot.panels(1, 1, 3, 3)[0]


def colour_at(axes, end):
    """The colour of the one segment that ends at a point."""
    lines = axes.collections[0]
    [index] = np.flatnonzero(np.isclose(np.array(lines.get_segments())[:, 1], end).all(axis=1))
    return tuple(lines.get_colors()[index])


def test_a_map_follows_the_pruned_numbering(panel, tmp_path):
    plot, axes = panel
    # The sites are the soma, a stem, its two daughters, and a second stem.
    cell = read_cell(DATA / "awkward/radius_NA.swc")
    key = draw_map(plot, axes, cell, [1, np.nan, 100], "rate", log=True, G=1)
    plot.figure.savefig(tmp_path / "map.png")
    assert colour_at(axes, (0, -25)) == pytest.approx(plot.colours(2)[1])
    assert colour_at(axes, (0, 20)) == to_rgba(RED)
    assert colour_at(axes, (8, 30)) == (0.85, 0.85, 0.85, 1)
    assert axes.lines[0].get_color() == pytest.approx(plot.colours(2)[0])
    assert (key.ax.get_ylabel(), key.ax.get_yscale()) == ("rate", "log")
    assert key.ax.get_ylim() == pytest.approx((1, 100))
    assert [text.get_text() for text in axes.get_legend().texts] == ["no value", "pruned"]


def test_zero_on_a_log_scale_is_low_rather_than_missing(panel):
    plot, axes = panel
    key = draw_map(plot, axes, dw.cayley_tree(1), [1, 2, 0, 3], "rate", log=True)
    assert colour_at(axes, (0, -1)) == pytest.approx(plot.colours(2)[0])
    assert (key.extend, axes.get_legend()) == ("min", None)


def test_a_cell_has_a_key_of_its_generations(panel):
    plot, axes = panel
    draw_generations(plot, axes, read_cell(CELL))
    key = plot.figure.axes[-1]
    assert (key.get_ylabel(), key.get_yticks().tolist()) == ("generation", [0, 1, 2, 3])


def test_a_map_refuses_values_of_another_tree(panel):
    with pytest.raises(ValueError, match="each of 4 sites"):
        draw_map(*panel, dw.cayley_tree(2), np.ones(10), "rate", G=1)


@pytest.mark.parametrize("seed", range(5))
def test_rings_join_each_site_to_its_mother_in_a_place_of_its_own(seed):
    tree = random_tree(np.random.default_rng(seed), 80)
    outline, place = outline_of(tree), np.zeros((80, 2))
    place[outline.site] = outline.segments[:, 1]
    assert np.linalg.norm(place, axis=1) == pytest.approx(tree.generation)
    assert outline.segments[:, 0] == pytest.approx(place[tree.parent[outline.site]])
    assert len(np.unique(place.round(6), axis=0)) == 80


def run(*arguments):
    parser = argparse.ArgumentParser()
    add_animate(parser.add_subparsers())
    return animate(parser.parse_args(["animate", *map(str, arguments)]))


def test_a_film_shows_the_recorded_states(tmp_path):
    flags = "--G 1 --h 0.2 --p-lambda 0.5 --steps 30 --seed 3 --burn-in 7 --width 400 --fps 20"
    assert run(*flags.split(), "--out", tmp_path / "a.gif") == 0
    state = record(dw.cayley_tree(1), h=0.2, p_lambda=0.5, steps=30, seed=3, burn_in=7).state.values
    assert set(state.flat) == {0, 1, 2}
    # The root, and the middles of its daughters, clockwise from the top.
    pixels = [(200, 143), (293, 90), (200, 250), (107, 90)]
    with Image.open(tmp_path / "a.gif") as film:
        assert (film.n_frames, film.width, film.info["duration"]) == (30, 400, 50)
        for step, now in enumerate(state):
            film.seek(step)
            shown = list(map(film.convert("RGB").getpixel, pixels))
            assert shown == [STATE_COLOURS[one] for one in now]


@pytest.mark.parametrize("flags", ["", "--site-length 5 --G 4", "--G 0"])
def test_a_film_of_a_cell_is_the_same_each_time(flags, tmp_path):
    for name in ("a.gif", "b.gif"):
        assert run(CELL, *flags.split(), "--steps", 3, "--out", tmp_path / name) == 0
    assert (tmp_path / "a.gif").read_bytes() == (tmp_path / "b.gif").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--G", 30], "up to 100,000 sites"),
        (["--G", "inf"], "up to 100,000 sites"),
        (["--steps", "1e6"], "steps=.* from 1 to 2,000"),
        (["--width", 10], "width=10"),
        (["--fps", 0], "fps=0"),
        (["--p-lambda", 2], "p_lambda=2"),
        (["--site-length", 5], "applies to a cell"),
        ([CELL, "--k", 3], "applies to Cayley trees"),
        (["--out", "cell.swc"], "ends in .gif"),
    ],
)
def test_a_refused_film_leaves_the_last_one(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "waves.gif").write_text("earlier")
    with pytest.raises(ValueError, match=message):
        run(*arguments)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_the_flags_load_nothing_heavy():
    code = "import sys, dendrowave.commands.animate_flags; print(*sys.modules)"
    assert "numpy" not in subprocess.check_output([sys.executable, "-c", code], text=True)


def colours_and_bar(values, **options):
    """The colour of each site of a chain but its root, and the colour bar."""
    figure = Figure()
    chain = dw.Tree.from_parents(range(-1, len(values) - 1))
    axes = dw.plot_tree(chain, values, figure.subplots(), **options)
    return axes.collections[0].get_colors(), figure.axes[1]


def test_trees_with_the_same_limits_give_a_value_the_same_colour():
    scale = {"cmap": "magma", "vmin": 0, "vmax": np.array(10.0)}
    for values in (np.array([0.5, 1, 2]), np.array([2.5, 5, 10])):
        colours, bar = colours_and_bar(values, **scale)
        np.testing.assert_allclose(colours, matplotlib.colormaps["magma"](values[1:] / 10))
        assert bar.get_ylim() == (0, 10)


@pytest.mark.parametrize(
    ("limits", "ends"),
    [({"vmin": 0}, (0, 3)), ({"vmax": 2}, (1, 2)), ({"vmin": 5}, (5, 5.5)), ({"vmax": 0}, (-1, 0))],
)
def test_one_limit_leaves_the_other_to_the_values(limits, ends):
    assert colours_and_bar([1, 2, 3], **limits)[1].get_ylim() == ends


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([1, 2], {"cmap": "rainbows"}, "^cmap='rainbows'"),
        ([1, 2], {"vmin": 2, "vmax": 2}, "below vmax=2"),
        ([1, 2], {"vmax": np.nan}, "^vmax=nan"),
        (["a", "b"], {"vmin": 0}, "these are labels"),
    ],
)
def test_a_bad_colour_scale_is_refused(values, options, message):
    with pytest.raises(ValueError, match=message):
        colours_and_bar(values, **options)
