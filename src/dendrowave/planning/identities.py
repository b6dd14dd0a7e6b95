"""Names for the cells and groups of an experiment, of which no two are alike.

A cell is its file's bytes, and a group is a folder. Each takes the shortest name that is its own.
"""

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from pathlib import PurePath
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from dendrowave.planning.config.schema import Input
from dendrowave.planning.inputs import CELL_SUFFIX


class CellFile(NamedTuple):
    given: Input
    sha256: str

    @property
    def path(self) -> PurePath:
        """Of a URL, without its host or query."""
        if self.given.path:
            return PurePath(os.path.abspath(os.path.expanduser(self.given.path)))
        return PurePath("/" + unquote(urlsplit(str(self.given.url)).path).lstrip("/"))


def file_names(files: Collection[CellFile]) -> dict[CellFile, str]:
    """Namesakes keep the folders that tell them apart, or their suffixes, or get checksums."""
    stems = _stems({file.path for file in files})
    names = {file: stems[file.path] for file in files}
    while True:
        contents = Counter(name for name, _ in {(names[file], file.sha256) for file in files})
        if not (alike := [file for file, name in names.items() if contents[name] > 1]):
            return names
        checksums = {file.sha256 for file in alike}
        digits = 8 if len({one[:8] for one in checksums}) == len(checksums) else None
        names |= {file: f"{names[file]}-{file.sha256[:digits]}" for file in alike}


def cell_names(files: Collection[CellFile]) -> dict[str, str]:
    """By checksum. Copies are one cell, under the shortest of their names."""
    names = sorted(file_names(files).items(), key=lambda item: (len(item[1]), item[1]))
    return {file.sha256: name for file, name in reversed(names)}


def group_names(files: Collection[CellFile]) -> dict[CellFile, str]:
    """The name of each file's folder, and as much of the way there as tells it from others."""
    namesakes: dict[str, dict[CellFile, PurePath]] = defaultdict(dict)
    for file in files:
        host = urlsplit(file.given.url or "").netloc.rpartition("@")[2]
        namesakes[file.path.parent.name][file] = PurePath("/", host, *file.path.parent.parts[1:])
    names = {}
    for name, folders in namesakes.items():
        shared = os.path.commonpath([folder.parent for folder in folders.values()])
        is_alone = len(set(folders.values())) == 1
        for file, folder in folders.items():
            names[file] = name if is_alone else folder.relative_to(shared).as_posix()
    return names


def _stems(paths: Iterable[PurePath]) -> dict[PurePath, str]:
    namesakes = defaultdict(list)
    for path in paths:
        namesakes[CELL_SUFFIX.sub("", path.name) or "cell"].append(path)
    stems = {}
    for stem, alike in namesakes.items():
        shared = os.path.commonpath([path.parent for path in alike])
        folders = Counter(path.parent for path in alike)
        for path in alike:
            last = stem if folders[path.parent] == 1 else path.name
            stems[path] = (path.parent.relative_to(shared) / last).as_posix()
    return stems
