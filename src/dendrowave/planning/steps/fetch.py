"""Bring an input file, local or remote, to the place named by its checksum."""

import shutil
import tempfile

import pooch

from dendrowave.support.files import replacing

_TIMEOUT_SECONDS = 60


def run(inputs: list[str], outputs: list[str], sha256: str, url: str = "", path: str = "") -> None:
    with tempfile.TemporaryDirectory() as folder:
        source = _download(url, folder) if url else path
        with replacing(outputs[0]) as scratch:
            shutil.copyfile(source, scratch)
            found = pooch.file_hash(str(scratch))
            if found != sha256:
                remedy = "check the sha256 in the config" if url else "it just changed; run again"
                raise ValueError(f"{url or path} has SHA-256 {found}, not {sha256}: {remedy}")


def _download(url: str, folder: str) -> str:
    target = f"{folder}/download"
    try:
        pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(url, target, None)
    except OSError as error:
        remedy = "Run again, or download the file yourself and give its path"
        raise RuntimeError(f"cannot fetch {url}: {error}. {remedy}") from error
    return target
