"""Fingerprints of code, so that a real edit reruns just the jobs that use it."""

import ast
import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

from dendrowave.planning.paths import PACKAGE, ROOT

# These change what is recorded, shown or refused, but no result.
_IRRELEVANT = {
    f"dendrowave.support.{name}" for name in ("version", "limits", "capacity", "scripts")
}


@cache
def fingerprint(script: str, *modules: str, without: str = "") -> str:
    """Hash a file of workflow/scripts, and all of ours that it imports at the top level.

    What it imports on demand, such as one theory, must be named in `modules`.
    """
    return digest([_parsed(path)[0] for path in sources(script, *modules, without=without)])


@cache
def module_fingerprint(module: str) -> str:
    return fingerprint(str(_path(module)))


def digest(settings: Any) -> str:
    return hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest()[:12]


def sources(script: str, *modules: str, without: str = "") -> list[Path]:
    found = [ROOT / "workflow/scripts" / script, *map(_path, modules)]
    for path in found:
        imported = map(_path, sorted(_parsed(path)[1] - _IRRELEVANT - {without}))
        found += [module for module in imported if module not in found and module.is_file()]
    return found


@cache
def _parsed(path: Path) -> tuple[str, set[str]]:
    """The digest of a file's code without comments, docstrings or layout, and what it imports."""
    tree = ast.parse(path.read_bytes())
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = node.body[ast.get_docstring(node, clean=False) is not None :]
    names = set()
    for statement in tree.body:
        if isinstance(statement, ast.ImportFrom):
            names.add(str(statement.module))
            names.update(f"{statement.module}.{alias.name}" for alias in statement.names)
        elif isinstance(statement, ast.Import):
            names.update(alias.name for alias in statement.names)
    return digest(ast.unparse(tree)), {name for name in names if name.startswith("dendrowave.")}


def _path(module: str) -> Path:
    return PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")
