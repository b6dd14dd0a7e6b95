"""From the entries of `trees` to named trees of known size."""

import math
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from dendrowave.jobs.fingerprints import digest, module_fingerprint
from dendrowave.model.trees import Tree, cayley_tree, site_count
from dendrowave.model.weights import WEIGHTS
from dendrowave.planning import paths
from dendrowave.planning.config.loading import ConfigError, blaming
from dendrowave.planning.config.schema import Input, Trees
from dendrowave.planning.config.values import as_list
from dendrowave.planning.identities import CellFile, cell_names, file_names, group_names
from dendrowave.planning.inputs import CELL_SUFFIX, Inputs, cell_files, is_one_file, local_path
from dendrowave.planning.tree_specs import (
    READER,
    TreeSpec,
    absent_parts,
    arranged,
    cell_of,
    cut_back,
    parsed_cell,
)
from dendrowave.support.limits import MAX_SITES

# A file that is yet to be fetched is planned as a large cell. A retry asks for more.
_UNSEEN_SITES, _UNSEEN_G = 2000, 50
_MOST_CAUTIONS = 8
_MOST_TREES_OF_AN_ENTRY, _MOST_SITES_REWIRED = 200_000, 5_000_000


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
    entry_name: str | None  # the `name` of its entry in the config

    @property
    def is_weighted(self) -> bool:
        return bool(WEIGHTS.keys() & self.spec.keys())

    @property
    def classes(self) -> float:
        """How many distinct sites a theory follows."""
        is_uneven = self.origin or self.is_weighted or "rewired" in self.spec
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
        trees: list[PlannedTree] = []
        for index, (entry, each) in enumerate(zip(entries, files, strict=True)):
            if not entry.swc:
                with blaming(f"{key}.{index}"):
                    for G, trim in product(entry.G or (), entry.trim):
                        trees += self._cayley(entry, G, trim)
            for file in each:
                parts = [entry.name] if _is_named(entry) else [entry.name, stems[file]]
                stem = "_".join(filter(None, parts))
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
            _check_count(entry, max(len(given), 1))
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
        origin, reader = str(file.path or file.url), module_fingerprint(READER)
        for cutting, site_length in _choices("site_length", entry.site_length):
            source = {"sha256": self._checksum(file), "site_length": site_length, "reader": reader}
            cell = self._read(file, source) if file.path else None
            for G, trim in product(entry.G or [math.inf], entry.trim):
                shape = source | {"G": None if math.isinf(G) else int(G)}
                shape |= {"trim": trim} if trim else {}
                kept = cut_back(cell, shape) if cell else None
                start = stem + cutting + ("" if math.isinf(G) else f"_G{G:g}") + _trimmed(trim)
                for ending, variant in _variants(entry):
                    name, spec = start + ending, shape | variant
                    size = (min(G, _UNSEEN_G), float(_UNSEEN_SITES))
                    size = self._size(name, kept, spec) if kept else size
                    label = f"cell-{digest(spec)}"
                    yield PlannedTree(
                        name, label, spec, *size, group, origin, own, trim, entry.name
                    )

    def _read(self, file: Input, source: TreeSpec) -> Tree:
        parsed = parsed_cell(source, local_path(file))
        self._cautions |= dict.fromkeys(f"{file.path}: {one}" for one in parsed["cautions"])
        return cell_of(parsed)

    def _cayley(self, entry: Trees, G: float, trim: int) -> Iterator[PlannedTree]:
        def label_of(size: float) -> str:
            return f"G{size:g}" + ("" if entry.k == 2 else f"_k{entry.k}")

        stem = own = label_of(G)
        if entry.name:
            stem = entry.name if len(entry.G or ()) == 1 else f"{entry.name}_G{G:g}"
        tree = cayley_tree(G, entry.k).trimmed(trim)
        if (entry.drive or entry.coupling) and site_count(tree) > MAX_SITES:
            raise ValueError(f"drive and coupling take trees of up to {MAX_SITES:,} sites")
        if entry.rewired and site_count(tree) > _MOST_SITES_REWIRED:
            raise ValueError(f"rewired takes trees of up to {_MOST_SITES_REWIRED:,} sites")
        for ending, variant in _variants(entry):
            name, spec = stem + _trimmed(trim) + ending, {"G": tree.G, "k": entry.k} | variant
            label = label_of(tree.G) + (f"-{digest(variant)}" if variant else "")
            size, group = self._size(name, tree, spec), entry.group or ""
            yield PlannedTree(name, label, spec, *size, group, "", own, trim, entry.name)

    def _size(self, name: str, tree: Tree, spec: TreeSpec) -> tuple[float, float]:
        """Its G and its sites. Weights that reach no site are noted on the way."""
        tree = arranged(tree, spec)
        self._cautions |= dict.fromkeys(absent_parts(name, tree, spec))
        return tree.G, site_count(tree)

    def check(self) -> None:
        problems, cautions = list(self._problems), list(self._cautions)
        if problems:
            heading = [f"{len(problems)} files cannot be read:"] if problems[1:] else []
            raise ConfigError(self._problems[problems[0]], "\n  ".join(heading + problems))
        if unshown := len(cautions[_MOST_CAUTIONS:]):
            cautions[_MOST_CAUTIONS:] = [f"and {unshown} more; the results page will list them all"]
        for caution in cautions:
            warnings.warn(caution, stacklevel=2)


def _variants(entry: Trees) -> Iterator[tuple[str, TreeSpec]]:
    """Each combination of distance, factors and twin: how its name ends, and its spec."""
    factors = _factors(entry)
    lists = [_choices(f"{name}_{part}", given) for (name, part), given in factors.items()]
    twins: list[tuple[str, Any]] = [(f"_rewired{seed}", seed) for seed in range(entry.rewired)]
    for choice in product(_choices("distal", entry.distal), *lists, twins or [("", None)]):
        endings, (distal, *weights, seed) = zip(*choice, strict=True)
        spec = {key: one for key, one in (("distal", distal), ("rewired", seed)) if one is not None}
        for (name, part), weight in zip(factors, weights, strict=True):
            spec.setdefault(name, {})[part] = weight
        yield "".join(endings), spec


def _factors(entry: Trees) -> dict[tuple[str, str], Any]:
    weights = {name: getattr(entry, name) for name in WEIGHTS}
    return {(name, part): own[part] for name, own in weights.items() for part in sorted(own)}


def _choices(key: str, given: Any) -> list[tuple[str, Any]]:
    """Each value of a key, and what it adds to a tree's name: nothing, if it is the only one."""
    values = [None] if given is None else as_list(given)
    return [(f"_{key}{value:g}" if values[1:] else "", value) for value in values]


def _check_count(entry: Trees, files: int) -> None:
    lists = (entry.G, entry.trim, entry.site_length, entry.distal, *_factors(entry).values())
    count = files * max(entry.rewired, 1) * math.prod(len(_choices("", one)) for one in lists)
    if count > _MOST_TREES_OF_AN_ENTRY:
        raise ValueError(f"it gives {count:,} trees, and the limit is {_MOST_TREES_OF_AN_ENTRY:,}")


def _trimmed(times: int) -> str:
    return f"_trim{times}" if times else ""


def _is_named(entry: Trees) -> bool:
    """Beside a pattern or a folder, `name` is only a prefix."""
    return bool(entry.name and entry.swc and is_one_file(entry.swc))
