"""Parse the points of a Neurolucida ASC file, through MorphIO."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.readers.tracing import SOMA, Notes, Tracing, concatenated
from dendrowave.support.files import PathLike
from dendrowave.support.messages import counted

# MorphIO recurses at each fork, and would crash the process on a file that nests much deeper.
_MAX_NESTING = 1000
_OPENING = re.compile(r"(?:\s|;[^\n]*+)*+\(")
_COMMENT_OR_TEXT = re.compile(r'("[^"]*")|;[^\n]*')
_BRACKET_OR_TEXT = re.compile(r'"[^"]*"|\([^()"]*\)|[()]')
_NUMBER = r"([-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d+)?)"
_POINT = re.compile(r"\(\s*" + r"\s+".join([_NUMBER] * 4))
# A decimal point without a digit on one side, which MorphIO refuses.
_BARE_POINT = re.compile(r"(?<=[\s(+-])\.(?=\d)|(?<=\d)\.(?=[\s)eE])")
_NEURITE = re.compile(r"\(\s*(?:Axon|Dendrite|Apical)\s*\)", re.IGNORECASE)
_CELL_BODY = re.compile(r'\(\s*CellBody\s*\)|\A\(\s*"(?:cell ?body|soma)[\s\d]*"', re.IGNORECASE)
# A block that starts without a name is a tree, since markers and contours have names.
_NAMELESS = re.compile(r"\(\s*\(")


def is_neurolucida(text: str) -> bool:
    return bool(_OPENING.match(text) and (_POINT.search(text) or _NEURITE.search(text)))


def neurolucida_points(path: PathLike, text: str, notes: Notes) -> Tracing:
    """Read the somata and the trees. Each outline of a soma becomes one point.

    The file is split into its top-level blocks here, and MorphIO parses each tree separately.
    """
    somata, trees, untyped, ignored = [], [], [], 0
    for line, block in _blocks(path, text):
        if _NEURITE.search(block):
            trees.append((line, _morphology(path, line, block)))
        elif _CELL_BODY.search(block) and (outline := _POINT.findall(block)):
            # Parsed here, because MorphIO refuses a soma of one point or of several outlines.
            points = np.array(outline, dtype=float)
            somata.append(outline_as_point(points[:, :3], points[:, 3] / 2, line))
        elif _POINT.search(block):
            untyped += [line] if _NAMELESS.match(block) else []
            ignored += not _NAMELESS.match(block)
    if ignored:
        notes.add(f"ignored {counted(ignored, 'block')} of contours or markers")
    if untyped:
        marks = "(Dendrite), (Apical) or (Axon)"
        dropped = counted(len(untyped), "tree")
        notes.warn(f"dropped {dropped} not marked {marks}, from line {untyped[0]}")
    if not any(len(tree.points) for _, tree in trees):
        raise ValueError(f"{path}: no tree is marked (Dendrite) or (Apical)")
    return attach_trees(somata, trees, notes)


def outline_as_point(position: Floats, radius: Floats, line: int) -> Tracing:
    """Replace the outline of a soma by one point at its centre, with a radius that covers it."""
    centre = position.mean(axis=0)
    covering = np.max(np.linalg.norm(position - centre, axis=1) + radius)
    return _points(SOMA, centre[None], [covering], [-1], line)


def attach_trees(somata: list[Tracing], trees: list[tuple[int, Any]], notes: Notes) -> Tracing:
    """Hang each tree, given as its line and its MorphIO morphology, from the nearest soma."""
    if not somata:
        notes.warn("there is no soma (CellBody); the root is midway between the trees' starts")
        starts = [stem.points[0] for _, tree in trees for stem in tree.root_sections]
        somata = [_points(SOMA, np.mean(starts, axis=0)[None], [0], [-1], trees[0][0])]
    centres = np.concatenate([soma.position for soma in somata])
    parts, size = somata, len(somata)
    for line, tree in trees:
        if len(tree.points):
            nearest = np.linalg.norm(centres - tree.points[0], axis=1).argmin()
            parts.append(neurite_points(tree, line, size, int(nearest)))
            size += len(tree.points)
    return concatenated(parts)


def _blocks(path: PathLike, text: str) -> Iterator[tuple[int, str]]:
    """Yield the text of each top-level pair of brackets, after the number of its first line."""
    text = _COMMENT_OR_TEXT.sub(r"\1", text)
    depth, start, line = 0, 0, 1
    for mark in _BRACKET_OR_TEXT.finditer(text):
        if not depth:
            line, start = line + text.count("\n", start, mark.start()), mark.start()
        depth += (mark[0] == "(") - (mark[0] == ")")
        if depth < 0:
            raise ValueError(f"{path}, line {line}: this bracket closes nothing")
        if depth > _MAX_NESTING:
            raise ValueError(f"{path}, line {line}: forks nest over {_MAX_NESTING:,} deep")
        if not depth:
            yield line, text[start : mark.end()]
    if depth:
        raise ValueError(f"{path}, line {line}: this bracket never closes; is the file cut short?")


def _morphology(path: PathLike, line: int, block: str) -> Any:
    """Parse one tree with MorphIO, and turn any error into one that names the file's line."""
    try:
        import morphio
    except ImportError:
        advice = "run `pip install morphio`, or save the cell as SWC"
        raise ValueError(f"{path}: Neurolucida files need MorphIO; {advice}") from None
    try:
        plain = _BARE_POINT.sub(_with_zero, block).encode("ascii", "replace").decode()
        return morphio.Morphology(plain, "asc", warning_handler=morphio.WarningHandlerCollector())
    except (morphio.MorphioError, RuntimeError, ValueError, IndexError) as error:
        place = re.search(r"\$STRING\$:(\d+)", str(error))
        line += max(int(place[1]) - 1, 0) if place else 0
        cause = " ".join(re.sub(r"\x1b\[[\d;]*m|\$STRING\$[:\w]*", "", str(error)).split())
        raise ValueError(
            f"{path}, line {line}: not valid Neurolucida text: {cause[:200]}"
        ) from None


def _with_zero(point: re.Match[str]) -> str:
    """Add the zero that a matched decimal point lacks, as in "5." or ".5"."""
    return ".0" if point.string[point.start() - 1].isdigit() else "0."


def neurite_points(tree: Any, line: int, offset: int, soma: int) -> Tracing:
    """Link the points of a MorphIO morphology, which will be stored from index `offset` on.

    The first point of each stem gets the parent `soma`.
    """
    starts = tree.section_offsets.astype(np.int64)
    parent = np.arange(starts[-1]) - 1 + offset
    for mother, daughters in tree.connectivity.items():
        parent[starts[daughters]] = soma if mother < 0 else starts[mother + 1] - 1 + offset
    kind = np.repeat(tree.section_types, np.diff(starts))
    return _points(kind, tree.points, tree.diameters / 2, parent, line)


def _points(kind: Any, position: Any, radius: Any, parent: Any, line: int) -> Tracing:
    """Build a tracing whose points all come from one line. `kind` may be one type for all."""
    size = len(position)
    return Tracing(
        np.full(size, kind, dtype=np.int64),
        np.array(position, dtype=float),
        np.array(radius, dtype=float),
        np.array(parent, dtype=np.int32),
        np.full(size, line),
    )
