"""The flags of `dendrowave animate`. They are not in animate.py, which is slow to import."""

from pathlib import Path
from typing import Any

from dendrowave.model.settings import RECORDING, select_settings

DEFAULT_G = 7
STIMULI_PER_STEP = 0.25

FILM = RECORDING | select_settings(h=None, p_lambda=0.9, steps=150)
_EXTRA_HELP = {
    "h": f" in kHz (default: {STIMULI_PER_STEP} over the number of sites)",
    "steps": ", a frame each",
    "start": ": rest or random",
}

# Each entry is a flag's name, its default and its help text.
_FLAGS = (
    ("G", None, f"generations of the Cayley tree (default: {DEFAULT_G}), or to prune the cell to"),
    ("k", None, "daughters per site of the Cayley tree (default: 2)"),
    ("site-length", None, "cut the cell's branchlets into sites this long, in the file's units"),
    *(
        (name.replace("_", "-"), setting.default, setting.meaning + _EXTRA_HELP.get(name, ""))
        for name, setting in FILM.items()
    ),
    ("fps", 8, "frames a second"),
    ("width", 600, "in pixels"),
)


def add_animate(commands: Any) -> None:
    """Add the subcommand `animate` to `commands`, the result of argparse's `add_subparsers`."""
    parser = commands.add_parser(
        "animate",
        help="write a GIF of the waves on a tree",
        description="Write a GIF of one run of the automaton, on a Cayley tree or a cell.",
    )
    parser.add_argument("cell", nargs="?", type=Path, metavar="CELL", help="an SWC or ASC file")
    parser.add_argument(
        "--out", type=Path, default=Path("waves.gif"), metavar="GIF", help="default: waves.gif"
    )
    for name, default, meaning in _FLAGS:
        spellings = dict.fromkeys([f"--{name}", f"--{name.replace('-', '_')}"])
        meaning += "" if default is None else f" (default: {default})"
        kind = str if isinstance(default, str) else number
        parser.add_argument(*spellings, type=kind, default=default, metavar="X", help=meaning)


def number(text: str) -> float:
    return int(text) if text.isdecimal() else float(text)
