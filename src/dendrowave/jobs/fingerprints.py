"""Fingerprints of code, so that a real edit reruns just the jobs that use it."""

import ast
import hashlib
import json
import time
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from dendrowave.support.files import cached_on_disk
from dendrowave.support.installation import PACKAGE, ROOT

CODE_HAS_CHANGED = "the code has changed since this run was planned. Run again"

# These change what is recorded, shown or refused, or who does the work, but no number.
_IRRELEVANT = {
    f"dendrowave.{name}"
    for name in (
        "automaton.stepping.memory",
        "automaton.stepping.workers",
        "compiler.waiting",
        "jobs.fingerprints",
        "jobs.scripts",
        "support.arguments",
        "support.capacity",
        "support.files",
        "support.installation",
        "support.limits",
        "support.messages",
        "support.progress",
        "support.version",
    )
}
_PARSER = hashlib.sha256(Path(__file__).read_bytes()).digest()


def code_of(script: str, *modules: str, without: Sequence[str] = ()) -> dict[str, Any]:
    """Identify a file of workflow/scripts, and all of ours that it imports at the top level.

    What it imports on demand, such as one theory, must be named in `modules`.
    """
    names = {"script": script, "modules": list(modules), "without": list(without)}
    return names | {"fingerprint": _fingerprint(script, *modules, without=tuple(without))}


def module_fingerprint(module: str) -> str:
    return _fingerprint(str(_path(module)))


def require_as_planned(code: Mapping[str, Any], started: float) -> None:
    """Refuse to go on unless a process, since it `started`, can only have imported that code."""
    names = (code["script"], *code["modules"])
    # An edit while the imports ran may be undone by now, so it counts whatever the file holds.
    edited = [path.stat().st_ctime for path in sources(*names, without=code["without"])]
    if code != code_of(*names, without=code["without"]) or any(
        started <= moment <= time.time() for moment in edited
    ):
        raise RuntimeError(CODE_HAS_CHANGED)


def digest(settings: Any) -> str:
    return hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest()[:12]


def sources(script: str, *modules: str, without: Sequence[str] = ()) -> list[Path]:
    found, seen = [ROOT / "workflow/scripts" / script, *map(_path, modules)], {*modules, *without}
    for path in found:
        imported = sorted({*_parsed(path)["imports"]} - _IRRELEVANT - seen)
        seen.update(imported)
        found += filter(Path.is_file, map(_path, imported))
    return found


def parse(source: bytes) -> dict[str, Any]:
    """The digest of some code without comments, docstrings or layout, and what it imports."""
    tree = ast.parse(source)
    names = set()
    for statement in tree.body:
        if isinstance(statement, ast.ImportFrom):
            names.add(str(statement.module))
            names.update(f"{statement.module}.{alias.name}" for alias in statement.names)
        elif isinstance(statement, ast.Import):
            names.update(alias.name for alias in statement.names)
    ours = sorted(name for name in names if name.startswith("dendrowave."))
    return {"digest": digest(_spelt_out(tree)), "imports": ours}


@cache
def _fingerprint(script: str, *modules: str, without: Sequence[str] = ()) -> str:
    return digest([_parsed(path)["digest"] for path in sources(script, *modules, without=without)])


@cache
def _parsed(path: Path) -> dict[str, Any]:
    """Every job asks, so the answer is kept under the checksum of the source."""
    source = path.read_bytes()
    name = hashlib.sha256(_PARSER + source).hexdigest()
    return cached_on_disk(f".snakemake/dendrowave/code/{name}.json", lambda: parse(source))


def _spelt_out(node: Any) -> Any:
    """A syntax tree in plain lists. Unlike `ast.dump` and `ast.unparse`, alike on every Python."""
    if isinstance(node, list):
        return [_spelt_out(item) for item in node]
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = dict(ast.iter_fields(node))
    if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
        fields["body"] = node.body[ast.get_docstring(node, clean=False) is not None :]
    elif isinstance(node, ast.JoinedStr):  # Python 3.12 puts empty strings between the parts
        fields["values"] = [part for part in node.values if getattr(part, "value", None) != ""]
    # A newer Python adds fields, which code that the older one runs leaves empty.
    filled = {name: _spelt_out(value) for name, value in fields.items() if value not in (None, [])}
    return [type(node).__name__, filled]


@cache
def _path(module: str) -> Path:
    return PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")
