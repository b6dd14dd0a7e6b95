"""A job's receipt: what it was asked, and the checksums of the files that it read and wrote.

It lies hidden beside the job's first output, so it travels with the results. It is never taken on
trust: it counts only while every file that it lists has the content that it gives.
"""

import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from dendrowave.jobs.fingerprints import digest
from dendrowave.support.files import checksum, write_text

CHANGES = ("settings", "code", "input", "result")
STORAGE_VARIABLE = "DENDROWAVE_STORAGE"  # the folder of local copies, and the one that it mirrors

_CODE = ("code", "templates", "captions")  # the params that are no settings
ORIGIN = "origin"  # the param with the user's name for the input `table`; a new one reruns nothing


def original_path(file: str) -> str:
    """Where a file belongs. Under a storage provider, a job has only a local copy of it."""
    if STORAGE_VARIABLE in os.environ:
        copies, home = json.loads(os.environ[STORAGE_VARIABLE])
        if Path(file).is_relative_to(copies):
            return str(home / Path(file).relative_to(copies))
    return str(file)


def path_in_storage(path: str) -> Path:
    """Where a path of the rules lies. A storage provider may put a folder before it."""
    return Path(json.loads(os.environ.get(STORAGE_VARIABLE, '["", ""]'))[1], path)


def as_read(inputs: Iterable[str]) -> list[list[str]]:
    """Each file with its checksum. Its warnings count as part of it, since the page shows them."""
    return [
        [original_path(one)] if _is_copy(one) else [*_entry(one), *warnings_on(one)]
        for one in inputs
    ]


def require_whole_copies(inputs: Iterable[str]) -> None:
    """A damaged copy goes, to be made again."""
    if damaged := [one for one in inputs if _is_copy(one) and checksum(one) != Path(one).name]:
        for file in damaged:
            Path(original_path(file)).unlink(missing_ok=True)
        raise ValueError(f"the copy {damaged[0]} was damaged, and is now removed. Run again")


def write_receipt(
    params: Mapping[str, Any], read: list[list[str]], outputs: Sequence[str], warnings: list[str]
) -> None:
    if not _is_copy(outputs[0]):
        made = _asked(params) | {"input": read, "result": list(map(_entry, outputs))}
        write_text(receipt_path(outputs[0]), json.dumps(made | {"warnings": warnings}, indent=1))


def changes(params: Mapping[str, Any], inputs: Iterable[str], outputs: Sequence[str]) -> list[str]:
    """Which of CHANGES the job has seen since it left its receipt."""
    try:
        receipt = json.loads(receipt_path(outputs[0]).read_bytes())
        then = {kind: receipt[kind] for kind in CHANGES}
    except (OSError, ValueError, KeyError, TypeError):
        return ["result"]
    today = _asked(params)
    with suppress(OSError):
        today["result"] = list(map(_entry, outputs))
    with suppress(OSError, ValueError, KeyError, TypeError):
        today["input"] = as_read(inputs)
    return [kind for kind in CHANGES if then[kind] != today.get(kind)]


def warnings_on(file: str) -> list[str]:
    """The warnings of the job whose first output this is."""
    receipt = receipt_path(file)
    return list(json.loads(receipt.read_bytes())["warnings"]) if receipt.exists() else []


def _is_copy(file: str) -> bool:
    """A copy of a user's file is named by its checksum, so it needs no receipt."""
    return bool(re.fullmatch("[0-9a-f]{64}", Path(file).name))


def receipt_path(output: str) -> Path:
    return Path(original_path(output)).with_name(f".{Path(output).name}.receipt")


def _asked(params: Mapping[str, Any]) -> dict[str, Any]:
    """The order of a mapping counts: it may be that of the trees."""
    settings = {key: value for key, value in params.items() if key not in (*_CODE, ORIGIN)}
    return {"settings": digest(json.dumps(settings)), "code": digest(list(map(params.get, _CODE)))}


def _entry(file: str) -> list[str]:
    return [original_path(file), _checksum(str(file), _identity(file))]


def _identity(file: str) -> tuple[int, ...]:
    status = os.stat(file)
    return status.st_ino, status.st_size, status.st_ctime_ns


@cache
def _checksum(file: str, _: tuple[int, ...]) -> str:
    return checksum(file)
