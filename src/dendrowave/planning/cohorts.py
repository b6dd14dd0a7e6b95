"""Turn the entries of a config's `trees` into named trees of known size."""

import math
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import groupby, product
from typing import NamedTuple

from dendrowave.jobs.fingerprints import digest, module_fingerprint
from dendrowave.model.trees import Tree, cayley_tree, site_count
from dendrowave.model.weights import WEIGHTS
from dendrowave.planning import paths
from dendrowave.planning.config.files import InputFile
from dendrowave.planning.config.loading import ConfigError, blaming
from dendrowave.planning.config.schema import Trees
from dendrowave.planning.identities import CellFile, cell_names, file_names, group_names
from dendrowave.planning.inputs import CELL_SUFFIX, Inputs, cell_files, is_one_file, local_path
from dendrowave.planning.tree_specs import READER, TreeSpec, cell_of, cut_back, parsed_cell
from dendrowave.planning.variants import (
    check_tree_count,
    distinguishing_settings,
    named_values,
    variants,
)
from dendrowave.planning.weight_warnings import WeightWarnings
from dendrowave.support.limits import MAX_SITES

# A cell that has not been downloaded yet is assumed to be this large. If its job then runs out of
# memory or time, the retry asks for more.
_ASSUMED_SITES, _ASSUMED_G = 2000, 50
# Twins of one tree differ in depth, but are rarely deeper than this many times the first.
_TWIN_DEPTH_MARGIN = 2
_MAX_SITES_TO_REWIRE = 5_000_000
_MAX_WARNINGS_PRINTED = 8


class PlannedTree(NamedTuple):
    name: str  # in this experiment's results
    label: str  # its name in results/raw, where experiments share it
    spec: TreeSpec
    G: float  # only an estimate for a cell that is yet to be downloaded, and for most twins
    sites: float
    group: str
    origin: str  # the path or URL of a cell's file; empty for a Cayley tree
    cell: str  # the name of the unchanged cell or Cayley tree, which all its conditions share
    trim: int
    entry_name: str | None  # the `name` of its entry in the config

    @property
    def is_weighted(self) -> bool:
        return bool(WEIGHTS.keys() & self.spec.keys())

    @property
    def classes(self) -> float:
        """How many sites a theory must solve for. In a plain Cayley tree, one per generation."""
        is_irregular = self.origin or self.is_weighted or "rewired" in self.spec
        return self.sites if is_irregular else 1 if math.isinf(self.G) else self.G + 1

    def places(self, resolve: str) -> float:
        """How many generations or sites have a rate of their own in the result."""
        return {"root": 0, "generation": self.G + 1, "site": self.sites}[resolve]


class _NamedFile(NamedTuple):
    """A cell's file in one entry of `trees`."""

    file: InputFile
    stem: str  # the start of the names of its trees
    cell: str
    group: str


def copies_of(trees: list[PlannedTree]) -> list[str]:
    """The copies, in results/inputs, of the cell files that these trees are made from."""
    return sorted({paths.INPUT.format(**tree.spec) for tree in trees if tree.origin})


class Cohorts:
    """Plans the trees of a config, which means reading every local cell.

    A file that cannot be read does not stop it, so that `check` can report all of them at once.
    """

    def __init__(self, inputs: Inputs) -> None:
        self._checksum = cache(inputs.add)  # cached, since several entries may list the same file
        self._errors: dict[str, str] = {}  # the config key at fault, by error message
        self._warnings: list[str] = []

    def trees(self, key: str, entries: list[Trees]) -> list[PlannedTree]:
        """The trees of the entries that the config has under `key`."""
        keys = [f"{key}.{index}" for index in range(len(entries))]
        files = self._named_files(keys, entries)
        # For each entry, the settings that the names of its trees must show in order to be unique.
        shown: list[set[str]] = [set() for _ in entries]
        while True:
            by_entry = list(map(self._unsized_trees, keys, entries, files, shown))
            specs = [{tree.name: tree.spec for tree in trees} for trees in by_entry]
            wanted = list(map(set.union, shown, distinguishing_settings(specs)))
            if wanted == shown:
                break
            shown = wanted
        for name, count in Counter(tree.name for trees in by_entry for tree in trees).items():
            if count > 1:
                raise ConfigError(key, f"{name} is repeated; drop one, or give it a name")
        return self._with_sizes(dict(zip(keys, by_entry, strict=True)))

    def cell(
        self, key: str, entry: Trees, file: InputFile, stem: str, cell: str
    ) -> list[PlannedTree]:
        """The trees of one file. Their names start with `stem`, and `cell` names the cell."""
        trees = self._unsized_trees(key, entry, [_NamedFile(file, stem, cell, "")], set())
        return self._with_sizes({key: trees})

    def check(self) -> None:
        """Raise an error that lists the unreadable files, or else give the warnings."""
        if errors := list(self._errors):
            heading = [f"{len(errors)} files cannot be read:"] if len(errors) > 1 else []
            raise ConfigError(self._errors[errors[0]], "\n  ".join(heading + errors))
        messages = list(dict.fromkeys(self._warnings))
        if omitted := len(messages[_MAX_WARNINGS_PRINTED:]):
            rest = f"and {omitted} more; the results page will list them all"
            messages[_MAX_WARNINGS_PRINTED:] = [rest]
        for message in messages:
            warnings.warn(message, stacklevel=2)

    @contextmanager
    def _deferring_errors(self, key: str) -> Iterator[None]:
        """Keep an error in reading a file for `check` to report, and carry on."""
        try:
            yield
        except (ValueError, OSError) as error:
            self._errors.setdefault(str(error), key)

    def _named_files(self, keys: list[str], entries: list[Trees]) -> list[list[_NamedFile]]:
        """The files of each entry, with names that are unique among the files of all entries."""
        by_entry = list(zip(entries, map(self._files, keys, entries), strict=True))
        listed = [(entry, file) for entry, files in by_entry for file in files]
        stems = file_names({file for entry, file in listed if not _names_its_file(entry)})
        cells = cell_names({file for _, file in listed})
        groups = group_names({file for entry, file in listed if not entry.group})
        # A name keeps its suffix only if the folder has, say, both x.swc and x.asc.
        for path in sorted(file.path for file in stems if CELL_SUFFIX.search(stems[file])):
            self._warnings.append(f"{path} has a namesake beside it; is one cell there twice?")

        def named(entry: Trees, file: CellFile) -> _NamedFile:
            parts = [entry.name] if _names_its_file(entry) else [entry.name, stems[file]]
            stem = "_".join(filter(None, parts))
            return _NamedFile(file.given, stem, cells[file.sha256], entry.group or groups[file])

        return [[named(entry, file) for file in files] for entry, files in by_entry]

    def _files(self, key: str, entry: Trees) -> list[CellFile]:
        """The files that the entry's `swc` stands for, with their checksums."""
        with blaming(key):
            given = cell_files(entry.swc) if entry.swc else []
            check_tree_count(entry, max(len(given), 1))
        files = []
        for file in given:
            with self._deferring_errors(key):
                files.append(CellFile(file, self._checksum(file)))
        return files

    def _unsized_trees(
        self, key: str, entry: Trees, files: list[_NamedFile], shown: set[str]
    ) -> list[PlannedTree]:
        """An entry's trees, without reading any cell. `_with_sizes` then corrects G and sites."""
        if not entry.swc:
            with blaming(key):
                return list(_cayley_trees(entry, shown))
        trees: list[PlannedTree] = []
        for named in files:
            with self._deferring_errors(key):
                trees += _cell_trees(entry, named, self._checksum(named.file), shown)
        return trees

    def _with_sizes(self, trees_by_key: dict[str, list[PlannedTree]]) -> list[PlannedTree]:
        """Set each tree's G and sites, and collect the warnings about its weights."""
        sized: list[PlannedTree] = []
        weight_warnings = WeightWarnings()
        for key, trees in trees_by_key.items():
            for _, same_shape in groupby(trees, _shape):
                first, *others = same_shape
                if "://" in first.origin:  # not downloaded yet
                    sized += [first, *others]
                    continue
                with self._deferring_errors(key):
                    unchanged = self._build_unchanged(first)
                    # Building every twin could take hours, so the first stands for the others.
                    G = unchanged.rewired(0).G if "rewired" in first.spec else unchanged.G
                    for tree in (first, *others):
                        weight_warnings.check(tree.name, tree.spec, unchanged)
                        margin = _TWIN_DEPTH_MARGIN if tree.spec.get("rewired") else 1
                        sized.append(tree._replace(G=margin * G, sites=site_count(unchanged)))
        self._warnings += weight_warnings.messages()
        return sized

    def _build_unchanged(self, tree: PlannedTree) -> Tree:
        """Build the tree without its weights, and without rewiring it."""
        if not tree.origin:
            return cayley_tree(tree.spec["G"], tree.spec["k"])
        parsed = parsed_cell(tree.spec, local_path(InputFile.model_validate({"path": tree.origin})))
        self._warnings += [f"{tree.origin}: {caution}" for caution in parsed["cautions"]]
        return cut_back(cell_of(parsed), tree.spec)


def _cell_trees(
    entry: Trees, named: _NamedFile, sha256: str, shown: set[str]
) -> Iterator[PlannedTree]:
    """Every tree that an entry makes of one file, at an assumed size."""
    origin, reader = str(named.file.path or named.file.url), module_fingerprint(READER)
    lengths = named_values("site_length", entry.site_length, shown)
    for (length_ending, length), G, trim in product(lengths, entry.G or [math.inf], entry.trim):
        is_pruned = math.isfinite(G)
        shape = {"sha256": sha256, "site_length": length, "reader": reader}
        shape |= {"G": int(G) if is_pruned else None} | ({"trim": trim} if trim else {})
        stem = named.stem + length_ending + (f"_G{G:g}" if is_pruned else "") + _trim_ending(trim)
        for ending, variant in variants(entry, shown):
            yield PlannedTree(
                name=stem + ending,
                label=f"cell-{digest(shape | variant)}",
                spec=shape | variant,
                G=min(G, _ASSUMED_G),
                sites=float(_ASSUMED_SITES),
                group=named.group,
                origin=origin,
                cell=named.cell,
                trim=trim,
                entry_name=entry.name,
            )


def _cayley_trees(entry: Trees, shown: set[str]) -> Iterator[PlannedTree]:
    """Every tree of an entry without `swc`."""
    sizes, k_ending = entry.G or [], "" if entry.k == 2 else f"_k{entry.k}"
    for G, trim in product(sizes, entry.trim):
        stem = untrimmed_name = f"G{G:g}{k_ending}"
        if entry.name:
            stem = entry.name if len(sizes) == 1 else f"{entry.name}_G{G:g}"
        tree = cayley_tree(G, entry.k).trimmed(trim)
        if (entry.drive or entry.coupling) and site_count(tree) > MAX_SITES:
            raise ValueError(f"drive and coupling take trees of up to {MAX_SITES:,} sites")
        if entry.rewired and site_count(tree) > _MAX_SITES_TO_REWIRE:
            raise ValueError(f"rewired takes trees of up to {_MAX_SITES_TO_REWIRE:,} sites")
        for ending, variant in variants(entry, shown):
            yield PlannedTree(
                name=stem + _trim_ending(trim) + ending,
                label=f"G{tree.G:g}{k_ending}" + (f"-{digest(variant)}" if variant else ""),
                spec={"G": tree.G, "k": entry.k} | variant,
                G=tree.G,
                sites=site_count(tree),
                group=entry.group or "",
                origin="",
                cell=untrimmed_name,
                trim=trim,
                entry_name=entry.name,
            )


def _shape(tree: PlannedTree) -> tuple[object, ...]:
    """A key that is equal for those trees of one entry that differ only in weights or twin."""
    return tree.origin, *map(tree.spec.get, ("sha256", "site_length", "G", "trim"))


def _trim_ending(times: int) -> str:
    return f"_trim{times}" if times else ""


def _names_its_file(entry: Trees) -> bool:
    """Whether `name` replaces the file's name. With a pattern or a folder, it is only a prefix."""
    return bool(entry.name and entry.swc and is_one_file(entry.swc))
