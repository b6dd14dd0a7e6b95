"""The files that a config names, by checksum."""

import glob
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from dendrowave.planning import paths
from dendrowave.planning.config.schema import Input, Measurements
from dendrowave.support.files import checksum
from dendrowave.support.limits import MAX_CELLS, MAX_SWC_BYTES

CELL_SUFFIX = re.compile(r"(\.CNG)?\.(swc|asc)(\.gz)?$", re.IGNORECASE)
# Snakemake would see a wildcard, a path variable, or a result that a rule of ours must make.
_NO_PLAIN_INPUT = re.compile("[{<]|results/(experiments|fits|raw)/")


class Inputs:
    def __init__(self) -> None:
        self.local: dict[str, str] = {}  # the path, by checksum
        self.urls: dict[str, str] = {}
        self.originals: set[str] = set()  # every local path that Snakemake can take for an input

    def add(self, file: Input) -> str:
        """Return the file's checksum."""
        if file.url:
            self.urls.setdefault(str(file.sha256).lower(), file.url)
            return str(file.sha256).lower()
        path = local_path(file)
        if path.stat().st_size > MAX_SWC_BYTES:  # the largest of any kind, refused before hashing
            raise ValueError(f"{path}: the file is over the limit of {MAX_SWC_BYTES / 1e6:g} MB")
        sha256 = checksum(path)
        self.local.setdefault(sha256, str(path))
        if not _NO_PLAIN_INPUT.search(str(path)):
            self.originals.add(str(path))
        return sha256

    def table(self, given: Measurements) -> str:
        """Return where jobs find a table. A local one is read now, so that it stops no job."""
        if given.table.path:
            # Imported here because xarray is slow to load, and most runs read no table.
            from dendrowave.readers.responses import read_responses

            read_responses(local_path(given.table), **given.columns)
        return paths.INPUT.format(sha256=self.add(given.table))

    def origin_of(self, copy: str | None) -> str:
        return (self.urls | self.local)[Path(copy).name] if copy else ""


def local_path(file: Input) -> Path:
    path = Path(str(file.path)).expanduser()
    if not path.is_file():
        raise FileNotFoundError(f"there is no file {file.path} (seen from {Path.cwd()})")
    return path


def is_one_file(file: Input) -> bool:
    return not file.path or Path(file.path).expanduser().is_file()


def cell_files(given: Input) -> list[Input]:
    """One file, those that a pattern matches, or the cells in and below a folder, sorted."""
    if is_one_file(given):
        return [given]
    place = Path(str(given.path)).expanduser()
    matches = [place] if place.is_dir() else map(Path, glob.iglob(str(place), recursive=True))
    found = list(islice(_files(matches), MAX_CELLS + 1))
    if not found:
        lack = "no .swc or .asc file is in" if place.is_dir() else "no file matches"
        raise FileNotFoundError(f"{lack} {given.path} (seen from {Path.cwd()})")
    if len(found) > MAX_CELLS:
        raise ValueError(f"{given.path} gives over {MAX_CELLS:,} files; split the cohort")
    return [Input.model_validate({"path": path}) for path in sorted(found)]


def _files(matches: Iterable[Path]) -> Iterator[str]:
    seen = set()
    for match in matches:
        files: Iterable[str] = [str(match)]
        if match.is_dir():  # glob leaves out hidden files, such as the ._ ones of macOS
            below = glob.iglob(f"{glob.escape(str(match))}/**", recursive=True)
            files = (path for path in below if CELL_SUFFIX.search(path) and not Path(path).is_dir())
        for file in files:
            if file not in seen:
                seen.add(file)
                yield file
