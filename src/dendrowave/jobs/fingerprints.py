"""Fingerprints of code: hashes that change when it is edited, but not for comments or layout.

Each job has the fingerprint of its script and the modules that it imports, so an edit reruns only
the jobs that use the edited code.
"""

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

# Modules that fingerprints leave out, because they cannot change a computed number. They deal with
# logs, messages, checks of arguments, and the division of work among threads.
_IGNORED_MODULES = {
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
_PARSER_VERSION = hashlib.sha256(Path(__file__).read_bytes()).digest()


def code_of(script: str, *modules: str, without: Sequence[str] = ()) -> dict[str, Any]:
    """Build a job's `code` param: the arguments given here, and the fingerprint of their code.

    The fingerprint covers `script`, a file of workflow/scripts, and every dendrowave module that
    it reaches through top-level imports. A module that is imported at run time, such as a theory,
    must be named in `modules`. The modules named in `without` are left out.
    """
    names = {"script": script, "modules": list(modules), "without": list(without)}
    return names | {"fingerprint": _fingerprint(script, *modules, without=tuple(without))}


def module_fingerprint(module: str) -> str:
    """The fingerprint of a module and of the dendrowave modules that it imports."""
    return _fingerprint(str(_module_file(module)))


def require_as_planned(code: Mapping[str, Any], started: float) -> None:
    """Raise if this process may have imported other code than the job's `code` param describes.

    `started` is the time at which the process began to import dendrowave.
    """
    names = (code["script"], *code["modules"])
    # A file may have been edited, imported, and then restored. So any file that was written since
    # the start counts as changed, even if its fingerprint matches now.
    edited = [path.stat().st_ctime for path in sources(*names, without=code["without"])]
    if code != code_of(*names, without=code["without"]) or any(
        started <= moment <= time.time() for moment in edited
    ):
        raise RuntimeError(CODE_HAS_CHANGED)


def digest(settings: Any) -> str:
    """A hash, 12 characters long, of any value that JSON can hold."""
    return hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest()[:12]


def sources(script: str, *modules: str, without: Sequence[str] = ()) -> list[Path]:
    """The source files that a fingerprint covers. The arguments are those of `code_of`."""
    found, seen = (
        [ROOT / "workflow/scripts" / script, *map(_module_file, modules)],
        {*modules, *without},
    )
    for path in found:
        imported = sorted({*_parse_file(path)["imports"]} - _IGNORED_MODULES - seen)
        seen.update(imported)
        found += filter(Path.is_file, map(_module_file, imported))
    return found


def parse(source: bytes) -> dict[str, Any]:
    """Hash the syntax tree of some code, and list its top-level imports from dendrowave."""
    tree = ast.parse(source)
    names = set()
    for statement in tree.body:
        if isinstance(statement, ast.ImportFrom):
            names.add(str(statement.module))
            names.update(f"{statement.module}.{alias.name}" for alias in statement.names)
        elif isinstance(statement, ast.Import):
            names.update(alias.name for alias in statement.names)
    ours = sorted(name for name in names if name.startswith("dendrowave."))
    return {"digest": digest(_as_plain_data(tree)), "imports": ours}


@cache
def _fingerprint(script: str, *modules: str, without: Sequence[str] = ()) -> str:
    return digest(
        [_parse_file(path)["digest"] for path in sources(script, *modules, without=without)]
    )


@cache
def _parse_file(path: Path) -> dict[str, Any]:
    """Parse a file. The result is cached on disk by its checksum, because every job needs it."""
    source = path.read_bytes()
    name = hashlib.sha256(_PARSER_VERSION + source).hexdigest()
    return cached_on_disk(f".snakemake/dendrowave/code/{name}.json", lambda: parse(source))


def _as_plain_data(node: Any) -> Any:
    """Convert a syntax tree to lists, dicts and strings, and drop its docstrings.

    The result is the same in every version of Python. That of `ast.dump` or `ast.unparse` is not.
    """
    if isinstance(node, list):
        return [_as_plain_data(item) for item in node]
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = dict(ast.iter_fields(node))
    if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
        fields["body"] = node.body[ast.get_docstring(node, clean=False) is not None :]
    elif isinstance(node, ast.JoinedStr):  # Python 3.12 puts empty strings between the parts
        fields["values"] = [part for part in node.values if getattr(part, "value", None) != ""]
    # Drop empty fields: newer Pythons add fields for new syntax, which are empty in our code.
    filled = {
        name: _as_plain_data(value) for name, value in fields.items() if value not in (None, [])
    }
    return [type(node).__name__, filled]


@cache
def _module_file(module: str) -> Path:
    return PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")
