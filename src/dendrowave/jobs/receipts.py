"""Receipts, which let a later run tell whether a job's results are still up to date.

A receipt is a hidden JSON file beside the job's first output, so it is copied with the results. It
holds hashes of the job's settings and code, the checksums of its inputs and outputs, and its
warnings. The job is up to date only while all those hashes and checksums still match. The receipt
also has a checksum of its own, so damage to it reruns the job.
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
# Under Snakemake's storage provider `fs`, jobs work on local copies of their files. This variable
# then holds two folders, as JSON: that of the local copies, and that of the originals.
STORAGE_VARIABLE = "DENDROWAVE_STORAGE"

_CODE_PARAMS = ("code", "templates", "captions")  # all other params count as settings
# This param is the user's own path or URL for the input `table`. It appears only in messages, so
# changing it does not rerun the job.
ORIGIN = "origin"


def original_path(file: str) -> str:
    """Map a storage provider's local copy to the file that it copies. Other paths are unchanged."""
    if STORAGE_VARIABLE in os.environ:
        copies, originals = json.loads(os.environ[STORAGE_VARIABLE])
        if Path(file).is_relative_to(copies):
            return str(originals / Path(file).relative_to(copies))
    return str(file)


def path_in_storage(path: str) -> Path:
    """Prefix a path such as results/index.html with the storage provider's folder, if any."""
    return Path(json.loads(os.environ.get(STORAGE_VARIABLE, '["", ""]'))[1], path)


def describe_inputs(inputs: Iterable[str]) -> list[list[str]]:
    """List each input's path, checksum and warnings, as a receipt records them.

    The warnings are included because the results page shows them, so new warnings must rebuild it.
    """
    return [
        [original_path(file)]
        if _is_input_copy(file)
        else [*_path_and_checksum(file), *warnings_on(file)]
        for file in inputs
    ]


def require_intact_copies(inputs: Iterable[str]) -> None:
    """Raise if a copy of a user's file is damaged, and delete it so the next run copies again."""
    if damaged := [
        file for file in inputs if _is_input_copy(file) and checksum(file) != Path(file).name
    ]:
        for file in damaged:
            Path(original_path(file)).unlink(missing_ok=True)
        raise ValueError(f"the copy {damaged[0]} was damaged, and is now removed. Run again")


def write_receipt(
    params: Mapping[str, Any], read: list[list[str]], outputs: Sequence[str], warnings: list[str]
) -> None:
    """Write the receipt of a finished job. `read` is `describe_inputs` from before it ran."""
    if not _is_input_copy(outputs[0]):
        receipt = _hash_params(params) | {
            "input": read,
            "result": list(map(_path_and_checksum, outputs)),
        }
        receipt["warnings"] = warnings
        receipt["checksum"] = digest(receipt)
        write_text(receipt_path(outputs[0]), json.dumps(receipt, indent=1))


def changes(params: Mapping[str, Any], inputs: Iterable[str], outputs: Sequence[str]) -> list[str]:
    """List which of CHANGES differ from the job's receipt.

    A missing or damaged receipt counts as a change of the result.
    """
    try:
        recorded = _read_receipt(outputs[0])
    except (OSError, ValueError):
        return ["result"]
    current = _hash_params(params)
    with suppress(OSError):
        current["result"] = list(map(_path_and_checksum, outputs))
    with suppress(OSError, ValueError):
        current["input"] = describe_inputs(inputs)
    return [kind for kind in CHANGES if recorded[kind] != current.get(kind)]


def warnings_on(file: str) -> list[str]:
    """The warnings of the job whose first output this is."""
    return list(_read_receipt(file)["warnings"]) if receipt_path(file).exists() else []


def _read_receipt(output: str) -> dict[str, Any]:
    """Read the receipt beside an output. Raise ValueError if it does not match its checksum."""
    path = receipt_path(output)
    with suppress(ValueError):
        receipt = json.loads(path.read_bytes())
        if isinstance(receipt, dict) and receipt.pop("checksum", None) == digest(receipt):
            return receipt
    raise ValueError(f"the receipt {path} is damaged. Run again, to redo the job that wrote it")


def _is_input_copy(file: str) -> bool:
    """Whether this is a copy of a user's file. Its name is its checksum, so it has no receipt."""
    return bool(re.fullmatch("[0-9a-f]{64}", Path(file).name))


def receipt_path(output: str) -> Path:
    return Path(original_path(output)).with_name(f".{Path(output).name}.receipt")


def _hash_params(params: Mapping[str, Any]) -> dict[str, Any]:
    """Hash a job's settings and its code separately.

    The settings are turned into text first, so that the order of their keys affects the hash. That
    order can be the order of the trees in the result.
    """
    settings = {key: value for key, value in params.items() if key not in (*_CODE_PARAMS, ORIGIN)}
    return {
        "settings": digest(json.dumps(settings)),
        "code": digest(list(map(params.get, _CODE_PARAMS))),
    }


def _path_and_checksum(file: str) -> list[str]:
    return [original_path(file), _checksum(str(file), _identity(file))]


def _identity(file: str) -> tuple[int, ...]:
    """Values that change whenever the file is written or replaced."""
    status = os.stat(file)
    return status.st_ino, status.st_size, status.st_ctime_ns


@cache
def _checksum(file: str, identity: tuple[int, ...]) -> str:
    """A cached checksum. `identity` is only part of the cache's key, so edits are noticed."""
    return checksum(file)
