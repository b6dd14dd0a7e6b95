"""From the entries of `trees` to named trees of known size."""

import math
import os
import warnings
from collections import Counter
from itertools import product
from pathlib import PurePath
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from dendrowave.jobs.fingerprints import digest, module_fingerprint
from dendrowave.model.trees import Tree, cayley_tree, site_count
from dendrowave.model.weights import WEIGHTS
from dendrowave.planning import paths
from dendrowave.planning.config.loading import ConfigError, blaming
from dendrowave.planning.config.schema import Input, Trees
from dendrowave.planning.inputs import CELL_SUFFIX, Inputs, cell_files, is_one_file, local_path
from dendrowave.planning.trees import READER, TreeSpec, absent_parts, cell_of, cut_back, parsed_cell
from dendrowave.support.limits import MAX_SITES

# A file that is yet to be fetched is planned as a large cell. A retry asks for more.
_UNSEEN_SITES, _UNSEEN_G = 2000, 50
_MOST_CAUTIONS = 8


class PlannedTree(NamedTuple):
    name: str
    label: str  # its name in raw results, which experiments share
    spec: TreeSpec
    G: float
    sites: float
    group: str
    origin: str  # a cell's path or URL
    cell: str  # what its conditions have in common
    trim: int

    @property
    def is_weighted(self) -> bool:
        return bool(WEIGHTS.keys() & self.spec.keys())

    @property
    def classes(self) -> float:
        """How many distinct sites a theory follows."""
        is_uneven = self.origin or self.is_weighted
        return self.sites if is_uneven else 1 if math.isinf(self.G) else self.G + 1

    def places(self, resolve: str) -> float:
        return {"root": 0, "generation": self.G + 1, "site": self.sites}[resolve]


def copies_of(trees: list[PlannedTree]) -> list[str]:
    """Where jobs find the cells among the trees."""
    return sorted({paths.INPUT.format(**tree.spec) for tree in trees if tree.origin})


class Cohorts:
    """Reads every local cell, and goes on past a bad one, so that `check` can list them all."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._problems: dict[str, str] = {}  # the config's key, by message
        self._cautions: dict[str, None] = {}

    def trees(self, key: str, entries: list[Trees]) -> list[PlannedTree]:
        files = []
        for index, entry in enumerate(entries):
            with blaming(f"{key}.{index}"):
                files.append(cell_files(entry.swc) if entry.swc else [])
        unnamed = (each for entry, each in zip(entries, files, strict=True) if not _is_named(entry))
        stems = _distinct_stems({_location(file) for each in unnamed for file in each})
        for place, given in sorted(stems.items()):
            if CELL_SUFFIX.search(given):
                self._cautions[f"{place} has a namesake beside it; is one cell there twice?"] = None
        cells, trees = _distinct_stems({_location(file) for each in files for file in each}), []
        for index, (entry, each) in enumerate(zip(entries, files, strict=True)):
            if not entry.swc:
                with blaming(f"{key}.{index}"):
                    trees += [
                        self._cayley(entry, *one) for one in product(entry.G or (), entry.trim)
                    ]
            for file in each:
                stem = None if _is_named(entry) else stems[_location(file)]
                name = "_".join(filter(None, [entry.name, stem]))
                trees += self.cell(f"{key}.{index}", entry, file, name, cells[_location(file)])
        for name, count in Counter(tree.name for tree in trees).items():
            if count > 1:
                raise ConfigError(key, f"{name} is repeated; drop one, or give it a name")
        return trees

    def cell(self, key: str, entry: Trees, file: Input, stem: str, own: str) -> list[PlannedTree]:
        """`stem` starts the names of its trees, and `own` is the name of its file."""
        reader = module_fingerprint(READER)
        origin, cell = str(file.path or file.url), None
        try:
            source = {"sha256": self._inputs.add(file), "site_length": entry.site_length}
            source["reader"] = reader
            if file.path:
                parsed = parsed_cell(source, local_path(file))
                self._cautions |= dict.fromkeys(f"{origin}: {one}" for one in parsed["cautions"])
                cell = cell_of(parsed)
        except (ValueError, OSError) as error:
            self._problems.setdefault(str(error), key)
            return []
        group, planned = entry.group or _location(file).parent.name, []
        for G, trim in product(entry.G or [math.inf], entry.trim):
            spec = source | {"G": None if math.isinf(G) else int(G)} | _weights(entry)
            spec |= {"trim": trim} if trim else {}
            name = stem + ("" if math.isinf(G) else f"_G{G:g}") + _trimmed(trim)
            size: tuple[float, float] = (min(G, _UNSEEN_G), _UNSEEN_SITES)
            if cell:
                kept = cut_back(cell, spec)
                size = (kept.G, len(kept))
                self._note_absent_parts(name, kept, spec)
            label = f"cell-{digest(spec)}"
            planned.append(PlannedTree(name, label, spec, *size, group, origin, own, trim))
        return planned

    def _cayley(self, entry: Trees, G: float, trim: int) -> PlannedTree:
        def label_of(size: float) -> str:
            return f"G{size:g}" + ("" if entry.k == 2 else f"_k{entry.k}")

        name = own = label_of(G)
        if entry.name:
            name = entry.name if len(entry.G or ()) == 1 else f"{entry.name}_G{G:g}"
        name, tree = name + _trimmed(trim), cayley_tree(G, entry.k).trimmed(trim)
        spec, label = {"G": tree.G, "k": entry.k}, label_of(tree.G)
        if weights := _weights(entry):
            if site_count(tree) > MAX_SITES:
                raise ValueError(f"drive and coupling take trees of up to {MAX_SITES:,} sites")
            spec, label = spec | weights, f"{label}-{digest(weights)}"
            self._note_absent_parts(name, tree, spec)
        size = (tree.G, site_count(tree))
        return PlannedTree(name, label, spec, *size, entry.group or "", "", own, trim)

    def _note_absent_parts(self, name: str, tree: Tree, spec: TreeSpec) -> None:
        self._cautions |= dict.fromkeys(f"{name}: {one}" for one in absent_parts(tree, spec))

    def check(self) -> None:
        problems, cautions = list(self._problems), list(self._cautions)
        if problems:
            heading = [f"{len(problems)} files cannot be read:"] if problems[1:] else []
            raise ConfigError(self._problems[problems[0]], "\n  ".join(heading + problems))
        if unshown := len(cautions[_MOST_CAUTIONS:]):
            cautions[_MOST_CAUTIONS:] = [f"and {unshown} more; the results page will list them all"]
        for caution in cautions:
            warnings.warn(caution, stacklevel=2)


def _weights(entry: Trees) -> TreeSpec:
    return {name: dict(sorted(own.items())) for name in WEIGHTS if (own := getattr(entry, name))}


def _trimmed(times: int) -> str:
    return f"_trim{times}" if times else ""


def _is_named(entry: Trees) -> bool:
    """Beside a pattern or a folder, `name` is only a prefix."""
    return bool(entry.name and entry.swc and is_one_file(entry.swc))


def _location(file: Input) -> PurePath:
    if file.path:
        return PurePath(os.path.abspath(os.path.expanduser(file.path)))
    return PurePath(unquote(urlsplit(str(file.url)).path))


def _distinct_stems(files: set[PurePath]) -> dict[PurePath, str]:
    """Files of one name keep as many folders as tell them apart, or else their suffixes."""
    namesakes: dict[str, list[PurePath]] = {}
    for file in files:
        namesakes.setdefault(CELL_SUFFIX.sub("", file.name) or "cell", []).append(file)
    stems = {}
    for stem, alike in namesakes.items():
        shared = os.path.commonpath([file.parent for file in alike])
        folders = Counter(file.parent for file in alike)
        for file in alike:
            last = stem if folders[file.parent] == 1 else file.name
            stems[file] = (file.parent.relative_to(shared) / last).as_posix()
    return stems
