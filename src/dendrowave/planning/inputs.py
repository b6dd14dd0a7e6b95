"""The input files that a config names. Jobs read copies of them, named by their checksums."""

import glob
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from dendrowave.planning import paths
from dendrowave.planning.config.files import InputFile
from dendrowave.planning.config.schema import Measurements
from dendrowave.support.files import checksum
from dendrowave.support.limits import MAX_CELLS, MAX_SWC_BYTES

CELL_SUFFIX = re.compile(r"(\.CNG)?\.(swc|asc)(\.gz)?$", re.IGNORECASE)
# Paths that cannot be listed as a rule's input. Snakemake would read `{` as a wildcard and `<` as a
# path variable, and it would try to make a file in our result folders with one of our rules.
_UNLISTABLE_PATH = re.compile("[{<]|results/(experiments|fits|raw)/")


class Inputs:
    """Collects the input files of a run while it is planned."""

    def __init__(self) -> None:
        self.local: dict[str, str] = {}  # the path of each local file, by checksum
        self.urls: dict[str, str] = {}  # the URL of each remote file, by checksum
        self.originals: set[str] = set()  # the local paths that `snakemake --archive` should pack

    def add(self, file: InputFile) -> str:
        """Register a file, and return its checksum."""
        if file.url:
            self.urls.setdefault(str(file.sha256).lower(), file.url)
            return str(file.sha256).lower()
        path = local_path(file)
        # No reader takes a larger file than that of cells, so do not spend time on hashing one.
        if path.stat().st_size > MAX_SWC_BYTES:
            raise ValueError(f"{path}: the file is over the limit of {MAX_SWC_BYTES / 1e6:g} MB")
        sha256 = checksum(path)
        self.local.setdefault(sha256, str(path))
        if not _UNLISTABLE_PATH.search(str(path)):
            self.originals.add(str(path))
        return sha256

    def table(self, given: Measurements) -> str:
        """Register a table of responses, and return the path of its copy.

        A local table is read now, so that a mistake in it is reported before any job starts.
        """
        if given.table.path:
            # Imported here because xarray is slow to load, and most runs read no table.
            from dendrowave.readers.responses import read_responses

            read_responses(local_path(given.table), **given.columns)
        return paths.INPUT.format(sha256=self.add(given.table))

    def origin_of(self, copy: str | None) -> str:
        """The path or URL that the config gives for a copy in results/inputs."""
        return (self.urls | self.local)[Path(copy).name] if copy else ""


def local_path(file: InputFile) -> Path:
    path = Path(str(file.path)).expanduser()
    if not path.is_file():
        raise FileNotFoundError(f"there is no file {file.path} (seen from {Path.cwd()})")
    return path


def is_one_file(file: InputFile) -> bool:
    """Whether it is a URL or an existing file, rather than a folder or a pattern."""
    return not file.path or Path(file.path).expanduser().is_file()


def cell_files(given: InputFile) -> list[InputFile]:
    """Expand `swc`, which is a file, a glob pattern or a folder, into a sorted list of files."""
    if is_one_file(given):
        return [given]
    place = Path(str(given.path)).expanduser()
    matches = [place] if place.is_dir() else map(Path, glob.iglob(str(place), recursive=True))
    found = list(islice(_matched_files(matches), MAX_CELLS + 1))
    if not found:
        lack = "no .swc or .asc file is in" if place.is_dir() else "no file matches"
        raise FileNotFoundError(f"{lack} {given.path} (seen from {Path.cwd()})")
    if len(found) > MAX_CELLS:
        raise ValueError(f"{given.path} gives over {MAX_CELLS:,} files; split the cohort")
    return [InputFile.model_validate({"path": path}) for path in sorted(found)]


def _matched_files(matches: Iterable[Path]) -> Iterator[str]:
    """Yield each file once. A folder stands for the cell files in it and in its subfolders."""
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
