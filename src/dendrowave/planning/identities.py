"""Give the files, cells and groups of an experiment short names that are unique.

Two files are the same cell if their bytes are the same. Two files are in the same group if they
are in the same folder.
"""

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from pathlib import PurePath
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from dendrowave.planning.config.files import InputFile
from dendrowave.planning.inputs import CELL_SUFFIX


class CellFile(NamedTuple):
    given: InputFile
    sha256: str

    @property
    def path(self) -> PurePath:
        """The absolute path of a local file, or a URL without its host and query."""
        if self.given.path:
            return PurePath(os.path.abspath(os.path.expanduser(self.given.path)))
        return PurePath("/" + unquote(urlsplit(str(self.given.url)).path).lstrip("/"))


def file_names(files: Collection[CellFile]) -> dict[CellFile, str]:
    """Name each file by its path. Where different contents still share a name, add checksums."""
    stems = _unique_stems({file.path for file in files})
    names = {file: stems[file.path] for file in files}
    while True:  # a name with a checksum may in turn be that of another file
        contents_by_name = Counter(name for name, _ in {(names[f], f.sha256) for f in files})
        clashing = [file for file, name in names.items() if contents_by_name[name] > 1]
        if not clashing:
            return names
        checksums = {file.sha256 for file in clashing}
        digits = 8 if len({checksum[:8] for checksum in checksums}) == len(checksums) else None
        names |= {file: f"{names[file]}-{file.sha256[:digits]}" for file in clashing}


def cell_names(files: Collection[CellFile]) -> dict[str, str]:
    """The name of the cell with each checksum: the shortest name among its files."""
    names = sorted(file_names(files).items(), key=lambda item: (len(item[1]), item[1]))
    return {file.sha256: name for file, name in reversed(names)}


def group_names(files: Collection[CellFile]) -> dict[CellFile, str]:
    """Name each file's group after its folder.

    Different folders of the same name keep their path below the ancestor that they have in common,
    as in "wt/slice1" and "ko/slice1". The host of a URL counts as its top folder.
    """
    by_folder_name: dict[str, dict[CellFile, PurePath]] = defaultdict(dict)
    for file in files:
        host = urlsplit(file.given.url or "").netloc.rpartition("@")[2]
        folder = PurePath("/", host, *file.path.parent.parts[1:])
        by_folder_name[file.path.parent.name][file] = folder
    names = {}
    for name, folders in by_folder_name.items():
        ancestor = os.path.commonpath([folder.parent for folder in folders.values()])
        is_unique = len(set(folders.values())) == 1
        for file, folder in folders.items():
            names[file] = name if is_unique else folder.relative_to(ancestor).as_posix()
    return names


def _unique_stems(paths: Iterable[PurePath]) -> dict[PurePath, str]:
    """Each file's name without its suffix, such as "x" for cells/x.swc.

    Files with the same stem keep the folders that tell them apart, as in "wt/x" and "ko/x". If they
    are in the same folder, they keep their suffixes.
    """
    by_stem = defaultdict(list)
    for path in paths:
        by_stem[CELL_SUFFIX.sub("", path.name) or "cell"].append(path)
    stems = {}
    for stem, same_stem in by_stem.items():
        ancestor = os.path.commonpath([path.parent for path in same_stem])
        files_in_folder = Counter(path.parent for path in same_stem)
        for path in same_stem:
            name = stem if files_in_folder[path.parent] == 1 else path.name
            stems[path] = (path.parent.relative_to(ancestor) / name).as_posix()
    return stems
