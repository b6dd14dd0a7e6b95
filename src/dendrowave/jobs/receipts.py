"""A job's receipt: what it was asked, and the checksums of the files that it read and wrote.

It lies hidden beside the job's first output, so it travels with the results. It is never taken on
trust: it counts only while every file that it lists has the content that it gives.
"""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from dendrowave.jobs.fingerprints import digest
from dendrowave.support.files import write_text


def as_read(inputs: Iterable[str]) -> list[list[str]]:
    """Each file with its checksum. Its warnings count as part of it, since the page shows them."""
    return [[*entry, *warnings_on(entry[0])] for entry in _checksums(inputs)]


def require_whole_copies(inputs: Iterable[str]) -> None:
    """A copy of a user's file is named by its checksum. A damaged one goes, to be made again."""
    copies = (file for file in inputs if re.fullmatch("[0-9a-f]{64}", Path(file).name))
    if damaged := [file for file, checksum in _checksums(copies) if Path(file).name != checksum]:
        for file in damaged:
            Path(file).unlink(missing_ok=True)
        raise ValueError(f"the copy {damaged[0]} was damaged, and is now removed. Run again")


def write_receipt(
    params: Mapping[str, Any], read: list[list[str]], outputs: Sequence[str], warnings: list[str]
) -> None:
    made = {"params": _in_order(params), "read": read, "wrote": _checksums(outputs)}
    write_text(_place(outputs[0]), json.dumps(made | {"warnings": warnings}, indent=1))


def is_current(params: Mapping[str, Any], inputs: Iterable[str], outputs: Sequence[str]) -> bool:
    """Whether these very outputs were made from these very inputs, with these params."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        receipt = json.loads(_place(outputs[0]).read_bytes())
        return bool(
            receipt["params"] == _in_order(params)
            and receipt["wrote"] == _checksums(outputs)
            and receipt["read"] == as_read(inputs)
        )
    return False


def warnings_on(file: str) -> list[str]:
    """The warnings of the job whose first output this is."""
    receipt = _place(file)
    return list(json.loads(receipt.read_bytes())["warnings"]) if receipt.exists() else []


def _place(output: str) -> Path:
    return Path(output).with_name(f".{Path(output).name}.receipt")


def _in_order(params: Mapping[str, Any]) -> str:
    """The order of a mapping counts: it may be that of the trees."""
    return digest(json.dumps(params))


def _checksums(files: Iterable[str]) -> list[list[str]]:
    return [[str(file), _checksum(str(file), _identity(file))] for file in files]


def _identity(file: str) -> tuple[int, ...]:
    status = os.stat(file)
    return status.st_ino, status.st_size, status.st_ctime_ns


@cache
def _checksum(file: str, _: tuple[int, ...]) -> str:
    with open(file, "rb") as opened:
        return hashlib.file_digest(opened, "sha256").hexdigest()
