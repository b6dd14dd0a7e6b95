"""The citation, the direction of imports, and what a script depends on."""

import ast
import re
import subprocess
import sys

import pytest
import yaml
from support import ROOT

import dendrowave as dw
from dendrowave.jobs.fingerprints import sources
from dendrowave.theories.catalogue import THEORIES

# A module may import from its own layer and those before it.
LAYERS = [
    "support",
    "jobs",
    "compiler model schedulers",
    "datasets",
    "automaton theories readers",
    "analysis",
    "plots",
    "paper",
    "findings",
    "pages",
    "planning",
    "engine verification",
    "commands __main__ __init__ trees",
]


def test_the_citation_has_this_version_and_credits_the_paper():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert citation["version"] == dw.__version__
    assert citation["references"][0]["authors"][0]["family-names"] == "Gollo"


def test_imports_run_one_way_and_only_the_engine_knows_snakemake():
    layer_of = {name: index for index, names in enumerate(LAYERS) for name in names.split()}
    for path in (ROOT / "src/dendrowave").rglob("*.py"):
        own = path.relative_to(ROOT / "src/dendrowave").with_suffix("").parts[0]
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    package, part, *_ = f"{start}{alias.name}.".split(".")
                    is_upward = part != own and layer_of.get(part, 0) >= layer_of[own]
                    is_top = layer_of[own] == len(LAYERS) - 1
                    assert package != "dendrowave" or is_top or not is_upward, (path, part)
                    assert not package.startswith("snakemake") or own == "engine", path


def modules_of(*arguments):
    return {path.relative_to(ROOT).as_posix() for path in sources(*arguments)}


def test_a_script_depends_on_no_code_that_it_does_not_use():
    simulate = modules_of("simulate.py", "dendrowave.automaton.simulation")
    assert {
        f"src/dendrowave/{name}.py" for name in ("automaton/codegen/vectors", "compiler/jit")
    } <= simulate
    assert not any(
        re.search("theories|plots|readers|paper|progress|cost|memory", module)
        for module in simulate
    )
    files = {one.module: f"src/{one.module.replace('.', '/')}.py" for one in THEORIES.values()}
    for module, file in files.items():
        solve = modules_of("solve.py", module)
        assert solve & set(files.values()) == {file}
        assert not any("automaton" in path for path in solve)


@pytest.mark.parametrize("flag", ["--help", "--version", "reproduce --help", "fit --help"])
def test_help_loads_nothing_heavy(flag):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "dendrowave", *flag.split()],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "dendrowave" in done.stdout
    assert not re.search("numpy|snakemake|pydantic", done.stderr)
