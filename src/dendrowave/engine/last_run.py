"""The list of the batches that the latest run uses, which `dendrowave prune` must not delete."""

from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from dendrowave.jobs.fingerprints import digest
from dendrowave.planning import paths
from dendrowave.support.files import held, write_text

_CHECKSUM = "checksum "


def record_batches(files: Sequence[str]) -> BinaryIO:
    """Write the list, and return it open and locked. The lock tells `prune` that a run is on."""
    write_text(paths.LAST_BATCHES, "\n".join([_CHECKSUM + digest(files), *files]))
    return held(paths.LAST_BATCHES)


def recorded_batches(folder: Path) -> list[str]:
    """Read the list. A damaged one is refused, since it could get results deleted."""
    path, remedy = folder / paths.LAST_BATCHES, "give its config with --configfile"
    if not path.is_file():
        raise FileNotFoundError(f"no last run is noted in {path}; {remedy}")
    first, *files = path.read_text(encoding="utf-8", errors="replace").split("\n")
    if first == _CHECKSUM + digest(files):
        return files
    if first.startswith("results/raw/"):  # earlier releases wrote no checksum
        return [first, *files]
    raise ValueError(f"{path}, the record of the last run, is damaged; {remedy}")
