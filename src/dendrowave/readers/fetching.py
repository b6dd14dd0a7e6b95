"""Download a file, and check it against its checksum."""

import time

import pooch
import requests

from dendrowave.support.files import replacing

_TIMEOUT_SECONDS = 60
_PAUSES = (1, 4, 15)  # seconds before each further try
_TEMPORARY_STATUSES = {408, 425, 429, 500, 502, 503, 504}


def fetch(url: str, sha256: str, target: str) -> None:
    """Download `url` to `target`, which is written only if the checksum is right."""
    with replacing(target) as scratch:
        _download(url, str(scratch))
        if (found := pooch.file_hash(str(scratch))) != sha256:
            raise ValueError(f"{url} has SHA-256 {found}, not {sha256}: check it in the config")


def _download(url: str, target: str) -> None:
    """Download a file, and retry after errors that may be temporary."""
    for pause in (*_PAUSES, None):
        try:
            pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)(url, target, None)
            return
        except requests.RequestException as error:
            reply = error.response
            if pause is None or (
                reply is not None and reply.status_code not in _TEMPORARY_STATUSES
            ):
                remedy = "Run again, or download the file yourself and give its path"
                raise RuntimeError(f"cannot fetch {url}: {error}. {remedy}") from error
            time.sleep(pause)
