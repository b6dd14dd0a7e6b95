"""Write a GIF of the waves on a Cayley tree or a cell."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from PIL.Image import Image

from dendrowave.automaton.recording import record
from dendrowave.commands.animate_flags import DEFAULT_G, FILM, STIMULI_PER_STEP
from dendrowave.model.settings import DEFAULTS, MODEL, SETTINGS
from dendrowave.model.trees import Tree, cayley_tree, site_count
from dendrowave.plots.film import frames
from dendrowave.readers.cells import read_cell
from dendrowave.support.arguments import invalid_argument, whole_number
from dendrowave.support.capacity import require_memory
from dendrowave.support.files import replacing
from dendrowave.support.progress import reporting

_MAX_SITES, _MAX_FRAMES, _MAX_BURN_IN = 100_000, 2000, 100_000
_WIDTHS = (300, 1600)
_MAX_FPS = 50  # browsers slow down any GIF that is faster
# The film's title is plain text, so the settings' TeX symbols are replaced by these.
_GREEK = {
    r"p_\lambda": "pλ",
    r"\beta": "β",
    r"p_\delta": "pδ",
    r"p_\gamma": "pγ",
}


def run(options: Namespace) -> int:
    steps = whole_number("steps", options.steps, 1, _MAX_FRAMES)
    whole_number("burn_in", options.burn_in, 0, _MAX_BURN_IN)
    width = whole_number("width", options.width, *_WIDTHS)
    fps = whole_number("fps", options.fps, 1, _MAX_FPS)
    if options.out.suffix.lower() != ".gif" or options.out.is_dir():
        raise invalid_argument("out", str(options.out), "the name of a file that ends in .gif")
    # Pillow keeps all frames in memory until it writes the file.
    require_memory(1.2 * steps * width**2, f"A film of {steps:,} frames, {width:,} pixels wide,")
    tree = _tree(options)
    h = float(f"{STIMULI_PER_STEP / len(tree):.1g}") if options.h is None else options.h
    given: dict[str, Any] = {name: getattr(options, name) for name in FILM} | {"h": h}
    settings = [
        f"{_GREEK.get(symbol := SETTINGS[name].symbol, symbol)} = {given[name]:g}"
        for name in MODEL[1:]
        if given[name] != DEFAULTS.get(name)
    ] + ["random start"] * (options.start == "random")
    title = ",  ".join([f"{len(tree):,} sites", f"G = {tree.G}", f"h = {h:g} kHz", *settings])

    with replacing(options.out) as scratch:
        scratch.touch()  # fail now, not after simulating, if the folder cannot be written
        film = record(tree, **given)
        pictures = _with_progress(frames(tree, film["state"].to_numpy(), title, width), steps)
        delay = 10 * round(100 / fps)  # in ms; a GIF stores only multiples of 10 ms
        next(pictures).save(
            scratch, "GIF", save_all=True, append_images=pictures, duration=delay, loop=0
        )
    print(f"Wrote {options.out}: {steps:,} frames, {options.out.stat().st_size / 1e6:.2f} MB")
    return 0


def _tree(options: Namespace) -> Tree:
    if options.cell is None:
        if options.site_length is not None:
            raise ValueError("--site-length applies to a cell; name its file")
        G = DEFAULT_G if options.G is None else options.G
        tree = cayley_tree(G, 2 if options.k is None else options.k)
    elif options.k is not None:
        raise ValueError("--k applies to Cayley trees, not to a cell")
    else:
        cell = read_cell(options.cell, options.site_length)
        tree = cell if options.G is None else cell.pruned(options.G)
    if (sites := site_count(tree)) > _MAX_SITES:
        advice = "lower --G" + (" or raise --site-length" if options.site_length else "")
        raise ValueError(f"a film shows up to {_MAX_SITES:,} sites, not {sites:.3g}; {advice}")
    return tree


def _with_progress(pictures: Iterator[Image], steps: int) -> Iterator[Image]:
    with reporting("draw", steps) as advanced:
        for picture in pictures:
            yield picture
            advanced(1)
