"""Fingerprints of the library's source, so that an edit reruns just the jobs that use it."""

import ast
import hashlib
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# These change what is recorded or refused, but no result.
_IRRELEVANT = {
    "dendrowave.support.version",
    "dendrowave.support.limits",
    "dendrowave.support.capacity",
}


@cache
def fingerprint(*modules: str) -> str:
    """Hash the modules and all of ours that they import at their top level.

    What a step imports on demand, such as one theory, must be named here by the plan.
    """
    digest = hashlib.sha256()
    for module in sorted(imported_by(*modules)):
        digest.update(_source(module))
    return digest.hexdigest()[:16]


def imported_by(*modules: str) -> set[str]:
    found = list(modules)
    for module in found:
        found += sorted(_imports(module) - set(found) - _IRRELEVANT)
    return set(found)


@cache
def _imports(module: str) -> set[str]:
    names = set()
    for statement in ast.parse(_source(module)).body:
        if isinstance(statement, ast.ImportFrom):
            names.add(str(statement.module))
            names.update(f"{statement.module}.{alias.name}" for alias in statement.names)
        elif isinstance(statement, ast.Import):
            names.update(alias.name for alias in statement.names)
    return {name for name in names if name.startswith("dendrowave.") and _path(name).is_file()}


def _path(module: str) -> Path:
    return _PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")


def _source(module: str) -> bytes:
    return _path(module).read_bytes().replace(b"\r\n", b"\n")
