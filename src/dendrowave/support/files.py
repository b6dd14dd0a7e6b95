"""Writing files so that a crash or a full disk never leaves half of one."""

import glob
import hashlib
import json
import os
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

PathLike = str | os.PathLike[str]


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` once it is written in full."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    for leftover in target.parent.glob(f".{glob.escape(target.name)}.*.partial"):
        leftover.unlink(missing_ok=True)
    scratch = target.with_name(f".{target.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(target)
    except OSError as error:
        reason = error.strerror or error
        raise OSError(f"cannot write {target}: {reason}. Fix that and run again") from error
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def checksum(path: PathLike) -> str:
    with open(path, "rb") as opened:
        return hashlib.file_digest(opened, "sha256").hexdigest()


def date_no_later_than_now(files: Iterable[str]) -> None:
    """Set to now the modification time of any of these files that is dated in the future.

    That can follow a copy from another machine, and Snakemake fails a job with such an input.
    """
    now = time.time()
    for file in files:
        with suppress(OSError):
            if os.path.getmtime(file) > now:
                os.utime(file, (now, now))


def cached_on_disk(path: PathLike, compute: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """Return the answer that is cached at `path`, or else compute it and cache it as JSON.

    The path must name everything that the answer depends on. A cache file whose checksum does not
    match is computed again, so a damaged file cannot change a result.
    """
    file = Path(path)

    def digest(text: bytes) -> bytes:
        return hashlib.sha256(os.fsencode(file.name) + text).hexdigest().encode()

    with suppress(OSError, ValueError):
        stored_digest, _, text = file.read_bytes().partition(b"\n")
        if stored_digest == digest(text):
            return dict(json.loads(text))
    answer = compute()
    # A lost or half-written cache is simply computed again, so this does not use `replacing`.
    with suppress(OSError):
        text = json.dumps(answer).encode()
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(digest(text) + b"\n" + text)
    return answer


def held(path: PathLike) -> BinaryIO:
    """Open a file, and lock it for as long as it stays open, where the file system has locks."""
    # NFS grants an exclusive lock only on a file that is open for writing.
    file = open(path, "rb+")  # noqa: SIM115
    _is_refused(file, "LOCK_EX")
    return file


def is_held(path: PathLike) -> bool:
    with suppress(OSError), open(path, "rb") as file:
        return _is_refused(file, "LOCK_SH")
    return False


def _is_refused(file: BinaryIO, lock: str) -> bool:
    with suppress(ImportError, OSError):
        import fcntl  # Windows has none

        try:
            fcntl.flock(file, getattr(fcntl, lock) | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
    return False
