"""The public surface, the pinned versions, and the direction of imports."""

import ast
import inspect
import re
import subprocess
import sys
import tomllib

import pytest
import yaml
from dendrowave.planning.sources import imported_by
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import ROOT

import dendrowave as dw
from dendrowave.theories.catalogue import THEORIES

MODEL = "h, p_lambda, beta=1.0, a=0.0, p_delta=1.0, p_gamma=0.5"
SIGNATURES = {
    "cayley_tree": "(G, k=2)",
    "Tree.from_parents": "(parents)",
    "Tree.pruned": "(self, G)",
    "read_swc": "(path)",
    "simulate": f"(tree, *, {MODEL}, steps=10000, realizations=5, seed=0, threads=1, burn_in=500)",
    "solve": f"(method, tree, *, {MODEL}, order='ABC', memory=None)",
    "dynamic_range": "(responses)",
    "read_responses": "(path, *, stimulus=None, response=None, group=())",
    "fit": "(data, *, G=None, method='ew')",
    "open_dataset": "(path)",
}
# A module may import from its own layer and those before it.
LAYERS = [
    "support",
    "model",
    "datasets",
    "automaton theories readers",
    "analysis",
    "plots",
    "paper",
    "planning",
    "commands __main__ __init__",
]


def test_the_public_names():
    assert set(dw.__all__) == {"__version__", *(name.partition(".")[0] for name in SIGNATURES)}
    public = {name for name in dir(dw.Tree) if not name.startswith("_")}
    assert public == {"from_parents", "pruned", "parent", "generation", "G"}


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_public_signatures(name):
    owner, _, method = name.partition(".")
    function = getattr(getattr(dw, owner), method) if method else getattr(dw, owner)
    bare = [
        one.replace(annotation=one.empty) for one in inspect.signature(function).parameters.values()
    ]
    assert str(inspect.Signature(bare)) == SIGNATURES[name]


def test_pins_satisfy_pyproject_and_match_the_conda_environment():
    lines = (ROOT / "requirements.txt").read_text().splitlines()[1:]
    pins = {canonicalize_name(name): pin for name, pin in (line.split("==") for line in lines)}
    assert all(re.fullmatch(r"[\w.]+", pin) for pin in pins.values())
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    for needed in map(Requirement, project["dependencies"] + extras["cluster"] + extras["dev"]):
        assert pins[canonicalize_name(needed.name)] in needed.specifier
    expected = [
        f"{text.partition('>')[0]}=={pins[canonicalize_name(Requirement(text).name)]}"
        for text in project["dependencies"] + extras["cluster"]
    ]
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert conda == [f"python{project['requires-python']}", "pip", {"pip": expected}]


def test_the_citation_has_this_version_and_credits_the_paper():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert citation["version"] == dw.__version__
    assert citation["references"][0]["authors"][0]["family-names"] == "Gollo"


def test_imports_run_one_way_and_only_a_command_knows_snakemake():
    layer_of = {name: index for index, names in enumerate(LAYERS) for name in names.split()}
    for path in (ROOT / "src/dendrowave").rglob("*.py"):
        own = path.relative_to(ROOT / "src/dendrowave").with_suffix("").parts[0]
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                for alias in node.names:
                    package, part, *_ = f"{node.module}.{alias.name}".split(".")
                    assert package != "dendrowave" or layer_of[part] <= layer_of[own], path
                    assert package != "snakemake" or own == "commands", path


def test_a_step_depends_on_no_code_that_it_does_not_use():
    simulate = imported_by("dendrowave.planning.steps.simulate")
    assert {
        "dendrowave.automaton.vectors",
        "dendrowave.support.jit",
        "dendrowave.model.trees",
    } <= simulate
    assert not any(re.search("theories|plots|readers", module) for module in simulate)
    modules = {theory.module for theory in THEORIES.values()}
    for module in modules:
        solve = imported_by("dendrowave.planning.steps.solve", module)
        assert solve & modules == {module}
        assert not any("automaton" in module for module in solve)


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
