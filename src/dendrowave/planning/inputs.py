"""Resolve the files and trees that a config names."""

import hashlib
import math
import re
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from dendrowave.model.trees import Tree, cayley_tree, site_count
from dendrowave.planning import paths
from dendrowave.planning.config.schema import Input, Measurements, Trees
from dendrowave.planning.fingerprints import digest
from dendrowave.planning.trees import TreeSpec
from dendrowave.readers.swc import read_swc

# A file that is not fetched yet is planned as a very large cell.
_UNSEEN_SITES, _UNSEEN_G = 20_000, 200


class PlannedTree(NamedTuple):
    name: str
    spec: TreeSpec
    G: float
    sites: float

    @property
    def is_cell(self) -> bool:
        return "sha256" in self.spec

    @property
    def label(self) -> str:
        """Its name in raw results, which experiments share."""
        return f"cell-{digest(self.spec)}" if self.is_cell else cayley_label(**self.spec)

    @property
    def classes(self) -> float:
        """How many distinct sites a theory follows."""
        return self.sites if self.is_cell else 1 if math.isinf(self.G) else self.G + 1


def cell_files(trees: list[PlannedTree]) -> list[str]:
    return sorted({paths.INPUT.format(**tree.spec) for tree in trees if tree.is_cell})


class Inputs:
    """Every file that the run reads, by checksum."""

    def __init__(self) -> None:
        self.origins: dict[str, dict[str, str]] = {}

    def add(self, file: Input) -> str:
        """Return the path at which jobs find the file."""
        if file.url:
            sha256, origin = str(file.sha256).lower(), {"url": file.url}
        else:
            with _local_path(file).open("rb") as opened:
                sha256 = hashlib.file_digest(opened, "sha256").hexdigest()
            origin = {"path": str(_local_path(file))}
        self.origins.setdefault(sha256, origin)
        return paths.INPUT.format(sha256=sha256)

    def cell(self, file: Input) -> tuple[str, Tree | None]:
        """Read a local cell now, so that a bad file stops the run before it starts."""
        return self.add(file), read_swc(_local_path(file)) if file.path else None

    def table(self, given: Measurements) -> str:
        """Like `add`, having read the table now if it is local."""
        if given.table.path:
            # Imported here because xarray is slow to load, and most runs read no table.
            from dendrowave.readers.responses import read_responses

            read_responses(_local_path(given.table), **given.columns)
        return self.add(given.table)

    def trees(self, entry: Trees) -> list[PlannedTree]:
        if entry.swc is None:
            return [_cayley(entry, G) for G in entry.G or ()]
        path, cell = self.cell(entry.swc)
        stem = entry.name or _stem(entry.swc)
        planned = []
        for G in entry.G or [math.inf]:
            depth = None if math.isinf(G) else int(G)
            kept = cell if cell is None or depth is None else cell.pruned(depth)
            size = (min(G, _UNSEEN_G), _UNSEEN_SITES) if kept is None else (kept.G, len(kept))
            spec = {"sha256": Path(path).name, "G": depth}
            name = stem if depth is None else f"{stem}_G{depth}"
            planned.append(PlannedTree(name, spec, *size))
        return planned


def _local_path(file: Input) -> Path:
    path = Path(str(file.path)).expanduser()
    if not path.is_file():
        raise FileNotFoundError(f"there is no file {file.path} (seen from {Path.cwd()})")
    return path


def cayley_label(G: float, k: int) -> str:
    return f"G{G:g}" + ("" if k == 2 else f"_k{k}")


def _cayley(entry: Trees, G: float) -> PlannedTree:
    name = cayley_label(G, entry.k)
    if entry.name:
        name = entry.name if len(entry.G or ()) == 1 else f"{entry.name}_G{G:g}"
    return PlannedTree(name, {"G": G, "k": entry.k}, G, site_count(cayley_tree(G, entry.k)))


def _stem(file: Input) -> str:
    location = Path(file.path or unquote(urlsplit(str(file.url)).path))
    return re.sub(r"(\.CNG)?\.swc$", "", location.name, flags=re.IGNORECASE) or "cell"
