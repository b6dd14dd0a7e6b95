"""From the entries of `trees` to named trees of known size."""

import math
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import product
from typing import NamedTuple

from dendrowave.jobs.fingerprints import digest, module_fingerprint
from dendrowave.model.trees import Tree, cayley_tree, site_count
from dendrowave.model.weights import WEIGHTS
from dendrowave.planning import paths
from dendrowave.planning.config.loading import ConfigError, blaming
from dendrowave.planning.config.schema import Input, Trees
from dendrowave.planning.identities import CellFile, cell_names, file_names, group_names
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
        self._checksum = cache(inputs.add)  # since each condition lists the files again
        self._problems: dict[str, str] = {}  # the config's key, by message
        self._cautions: dict[str, None] = {}

    def trees(self, key: str, entries: list[Trees]) -> list[PlannedTree]:
        files = [self._files(f"{key}.{index}", entry) for index, entry in enumerate(entries)]
        listed = [
            (entry, file) for entry, each in zip(entries, files, strict=True) for file in each
        ]
        stems = file_names({file for entry, file in listed if not _is_named(entry)})
        cells = cell_names({file for _, file in listed})
        groups = group_names({file for entry, file in listed if not entry.group})
        for place in sorted(file.path for file in stems if CELL_SUFFIX.search(stems[file])):
            self._cautions[f"{place} has a namesake beside it; is one cell there twice?"] = None
        trees = []
        for index, (entry, each) in enumerate(zip(entries, files, strict=True)):
            if not entry.swc:
                with blaming(f"{key}.{index}"):
                    trees += [
                        self._cayley(entry, *one) for one in product(entry.G or (), entry.trim)
                    ]
            for file in each:
                stem = "_".join(
                    filter(None, [entry.name, None if _is_named(entry) else stems[file]])
                )
                names = stem, cells[file.sha256], entry.group or groups[file]
                trees += self.cell(f"{key}.{index}", entry, file.given, *names)
        for name, count in Counter(tree.name for tree in trees).items():
            if count > 1:
                raise ConfigError(key, f"{name} is repeated; drop one, or give it a name")
        return trees

    def cell(
        self, key: str, entry: Trees, file: Input, stem: str, own: str, group: str = ""
    ) -> list[PlannedTree]:
        """`stem` starts the names of its trees, and `own` is the cell's name."""
        with self._noting_problems(key):
            return list(self._conditions(entry, file, stem, own, group))
        return []

    def _files(self, key: str, entry: Trees) -> list[CellFile]:
        with blaming(key):
            given = cell_files(entry.swc) if entry.swc else []
        files = []
        for file in given:
            with self._noting_problems(key):
                files.append(CellFile(file, self._checksum(file)))
        return files

    @contextmanager
    def _noting_problems(self, key: str) -> Iterator[None]:
        try:
            yield
        except (ValueError, OSError) as error:
            self._problems.setdefault(str(error), key)

    def _conditions(
        self, entry: Trees, file: Input, stem: str, own: str, group: str
    ) -> Iterator[PlannedTree]:
        origin, cell = str(file.path or file.url), None
        source = {"sha256": self._checksum(file), "site_length": entry.site_length}
        source["reader"] = module_fingerprint(READER)
        if file.path:
            parsed = parsed_cell(source, local_path(file))
            self._cautions |= dict.fromkeys(f"{origin}: {one}" for one in parsed["cautions"])
            cell = cell_of(parsed)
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
            yield PlannedTree(name, label, spec, *size, group, origin, own, trim)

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
