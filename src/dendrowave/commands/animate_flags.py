"""The flags of `dendrowave animate`, apart from its work so that `--help` loads nothing heavy."""

from pathlib import Path
from typing import Any

DEFAULT_G = 7
STIMULI_PER_STEP = 0.25

# A flag, its default, and its meaning.
_NUMBERS = (
    ("G", None, f"generations of the Cayley tree (default: {DEFAULT_G}), or to prune the cell to"),
    ("k", None, "daughters per site of the Cayley tree (default: 2)"),
    ("site-length", None, "cut the cell's branchlets into sites this long, in the file's units"),
    ("h", None, f"stimulus rate in kHz (default: {STIMULI_PER_STEP} over the number of sites)"),
    ("p-lambda", 0.9, "chance of exciting the mother"),
    ("beta", 1, "backward over forward transmission"),
    ("a", 0, "generation g is driven at h exp(a g)"),
    ("p-delta", 1, "chance that a spike ends"),
    ("p-gamma", 0.5, "chance of recovery"),
    ("steps", 150, "frames, of 1 ms each"),
    ("burn-in", 500, "steps dropped before the first frame"),
    ("seed", 0, "the same seed gives the same film"),
    ("fps", 8, "frames a second"),
    ("width", 600, "in pixels"),
)


def add_animate(commands: Any) -> None:
    """`commands` is what `add_subparsers` returned."""
    parser = commands.add_parser(
        "animate",
        help="write a GIF of the waves on a tree",
        description="Write a GIF of one run of the automaton, on a Cayley tree or a cell.",
    )
    parser.add_argument("cell", nargs="?", type=Path, metavar="CELL", help="an SWC or ASC file")
    parser.add_argument(
        "--out", type=Path, default=Path("waves.gif"), metavar="GIF", help="default: waves.gif"
    )
    for name, default, meaning in _NUMBERS:
        spellings = dict.fromkeys([f"--{name}", f"--{name.replace('-', '_')}"])
        meaning += "" if default is None else f" (default: {default})"
        parser.add_argument(*spellings, type=number, default=default, metavar="X", help=meaning)


def number(text: str) -> float:
    return int(text) if text.isdecimal() else float(text)
