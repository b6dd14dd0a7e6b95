"""The public surface, the pinned versions, and the direction of imports."""

import ast
import inspect
import re
import subprocess
import sys

import pytest
import yaml
from support import ROOT

import dendrowave as dw
from dendrowave.jobs.fingerprints import sources
from dendrowave.theories.catalogue import THEORIES

MODEL = "h, p_lambda, beta=1.0, a=0.0, p_delta=1.0, p_gamma=0.5, refractory_steps=1"
SIGNATURES = {
    "cayley_tree": "(G, k=2)",
    "Tree.from_parents": "(parents)",
    "Tree.pruned": "(self, G)",
    "Tree.rewired": "(self, seed=0)",
    "read_swc": "(path)",
    "read_cell": "(path, site_length=None)",
    "record": f"(tree, *, {MODEL}, seed=0, burn_in=500, start='rest', steps=200)",
    "simulate": f"(tree, *, {MODEL}, steps=10000, realizations=5, seed=0, threads=1, "
    "burn_in=500, resolve='root', start='rest', keep_spikes=False)",
    "trials": f"(tree, *, {MODEL}, burn_in=500, seed=0, threads=1, start='rest', envelope=None, "
    "steps=None, realizations=1024)",
    "avalanches": "(tree, *, p_lambda, beta=1.0, p_delta=1.0, p_gamma=0.5, refractory_steps=1, "
    "steps=10000, seed=0, threads=1, start='any', realizations=100000)",
    "spike_statistics": "(runs, window=100)",
    "readout_range": "(runs, window=100, error=0.1)",
    "survival": "(tree, *, p_lambda, beta=1.0, p_delta=1.0, p_gamma=0.5, refractory_steps=1, "
    "steps=10000, seed=0, threads=1, start='random', realizations=20)",
    "solve": f"(method, tree, *, {MODEL}, resolve='root', order='ABC', memory=None)",
    "dynamic_range": "(responses, of='F')",
    "critical_coupling": "(life)",
    "read_responses": "(path, *, stimulus=None, response=None, group=(), sheet=None, "
    "error=None, scale=None)",
    "fit": "(data, *, G=None, method='automaton', tree=None, beta=1.0, a=0.0, p_gamma=0.5, "
    "refractory_steps=1, p_lambda=None, h_scale=None, amplitude=None, baseline=None)",
    "open_dataset": "(path)",
    "plot": "(*datasets, ax=None)",
    "plot_tree": "(tree, values=None, ax=None)",
}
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
    "pages",
    "planning",
    "engine verification",
    "commands __main__ __init__",
]


def test_the_public_names():
    assert set(dw.__all__) == {"__version__", *(name.partition(".")[0] for name in SIGNATURES)}
    public = {name for name in dir(dw.Tree) if not name.startswith("_")}
    released = {"from_parents", "pruned", "parent", "generation", "G"}
    assert public == released | {
        "region",
        "trimmed",
        "weighted",
        "drive",
        "coupling",
        "is_weighted",
        "measures",
        "rewired",
    }


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_public_signatures(name):
    owner, _, method = name.partition(".")
    function = getattr(getattr(dw, owner), method) if method else getattr(dw, owner)
    bare = [
        one.replace(annotation=one.empty) for one in inspect.signature(function).parameters.values()
    ]
    assert str(inspect.Signature(bare)) == SIGNATURES[name]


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
    simulate = modules_of("simulate.py")
    assert {
        f"src/dendrowave/{name}.py" for name in ("automaton/emitted/vectors", "compiler/jit")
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


def test_each_rule_has_a_docstring_named_files_and_a_script_of_its_own():
    text = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    rules = dict(re.findall(r"^rule (\w+):\n((?:    .*\n)+)", text, re.M))
    del rules["mark_records"]  # it does nothing
    scripts = []
    for name, body in rules.items():
        assert body.startswith('    """'), name
        for files in re.findall(r"^    (?:in|out)put:\n((?:        .*\n)+)", body, re.M):
            assert all(re.match(r" {8}(\w+=| |\))", line) for line in files.splitlines()), name
        scripts += re.findall(r'"\.\./scripts/(.*)"', body)
        is_named_by_content = re.search(r'output:\n.*"results/inputs/', body)
        assert is_named_by_content or f'receipt=receipt("{name}")' in body, name
        assert re.search(rf'code=(host.code\(\s*"{scripts[-1]}"|lambda)', body), name
        assert '"../envs/dendrowave.yaml"' in body, name
        assert ("runtime=" in body) != ("localrule: True" in body) == ("local_jobs=1" in body), name
    for body in re.findall(r"^use rule .*\n((?:    .*\n)+)", text, re.M):
        assert ("runtime=" in body) != ("localrule: True" in body), body
    folder = ROOT / "workflow/scripts"
    assert sorted(scripts) == sorted(str(path.relative_to(folder)) for path in folder.rglob("*.py"))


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
