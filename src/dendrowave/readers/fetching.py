"""Bring an input file, local or remote, to the place named by its checksum."""

import shutil

import pooch

from dendrowave.support.files import replacing

_TIMEOUT_SECONDS = 60


def fetch(target: str, sha256: str, url: str = "", path: str = "") -> None:
    with replacing(target) as scratch:
        (_download if url else shutil.copyfile)(url or path, str(scratch))
        found = pooch.file_hash(str(scratch))
        if found != sha256:
            remedy = "check the sha256 in the config" if url else "it just changed; run again"
            raise ValueError(f"{url or path} has SHA-256 {found}, not {sha256}: {remedy}")


def _download(url: str, target: str) -> None:
    try:
        pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(url, target, None)
    except OSError as error:
        remedy = "Run again, or download the file yourself and give its path"
        raise RuntimeError(f"cannot fetch {url}: {error}. {remedy}") from error
