"""Describe the public interface and the shape of results, and find what breaks a release's.

tests/data/released holds the descriptions of the last release. To renew them, check that release
out, and run this file with the Python of the checkout:

    RELEASE/.venv/bin/python tests/shapes.py SCRATCH_FOLDER

Only these changes are allowed: a new name, flag, rule, file or optional key; a new optional
argument that moves no positional one; a new variable or CSV column, at the very end; and more rows.
"""

import contextlib
import inspect
import io
import re
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

import dendrowave as dw
from dendrowave.commands.cli import main
from dendrowave.support.installation import ROOT

DATA = Path(__file__).parent / "data"
RECORDS = DATA / "released"

# For each record of a workflow run, the test that makes it and calls `assert_results_kept`.
# To try a new feature in such a test, add an experiment and leave the recorded ones as they are.
RUNS = {
    "paper": "test_quick_paper.py::test_every_figure_is_there_and_none_passes_for_a_full_one",
    "conditions": "test_experiments.py::test_each_condition_gives_the_librarys_bits_and_has_its_"
    "columns",
    "cohort": "test_cohorts.py::test_a_lesion_and_twins_go_from_the_config_to_effects_the_plot_"
    "and_the_page",
    "time": "test_time.py",
    "fit": "test_own_data.py::test_a_guess_about_a_table_reaches_the_page",
}
REQUIRED = "required"


def recorded(name):
    return yaml.safe_load((RECORDS / f"{name}.yaml").read_text(encoding="utf-8"))


def assert_kept(name, today, breaks_of):
    """Everything in the named record is still there, and `breaks_of(old, new)` finds nothing."""
    breaks = [
        f"{key}: {problem}"
        for key, old in recorded(name).items()
        for problem in (breaks_of(old, today[key]) if key in today else ["it is gone"])
    ]
    assert not breaks, "\n".join([f"These break tests/data/released/{name}.yaml:", *breaks])


def assert_results_kept(name, results):
    assert_kept(name, describe_folder(results), result_breaks)


# Functions and classes.


def describe_names():
    """The signature of each public function and method. Anything else is an "attribute"."""
    members = {name: getattr(dw, name) for name in dw.__all__}
    trees = {
        "Tree": dw.Tree.from_parents([-1, 0]),
        "cayley_tree()": dw.cayley_tree(1),
        "read_cell()": dw.read_cell(DATA / "cell.swc"),
    }
    for owner, tree in trees.items():
        public = (name for name in dir(tree) if not name.startswith("_"))
        members |= {f"{owner}.{name}": getattr(tree, name) for name in public}
    return {name: describe_signature(member) for name, member in members.items()}


def describe_signature(function):
    if not callable(function):
        return "attribute"
    signature = {"positional": [], "keyword_only": []}
    for name, parameter in inspect.signature(function).parameters.items():
        kind = "keyword_only" if parameter.kind == parameter.KEYWORD_ONLY else "positional"
        name += " (by position only)" if parameter.kind == parameter.POSITIONAL_ONLY else ""
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            name = f"*{name}"
        has_default = parameter.default is not parameter.empty
        signature[kind].append(f"{name}={parameter.default!r}" if has_default else name)
    return signature


def signature_breaks(old, new):
    if "attribute" in (old, new):
        return [] if old == new else [f"{old} became {new}"]

    def defaults(arguments):
        return {text.partition("=")[0]: text.partition("=")[2] or REQUIRED for text in arguments}

    old_order, new_order = (list(defaults(each["positional"])) for each in (old, new))
    before, after = (defaults(each["positional"] + each["keyword_only"]) for each in (old, new))
    moved = _prefix_breaks("positional arguments", old_order, new_order)
    return [*moved, *default_breaks(before, after)]


def default_breaks(old, new):
    """Both give the default of each argument or config key, or else REQUIRED."""
    for name, default in old.items():
        if name not in new:
            yield f"{name} is gone"
        elif default not in (REQUIRED, new[name]):
            yield f"the default of {name} was {default}, and is {new[name]}"
    for name in new.keys() - old.keys():
        if new[name] == REQUIRED:
            yield f"the new {name} has no default"


# The config, the commands and the workflow.


def describe_config():
    """For each section of the config, the default of each key."""
    schema = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text("utf-8"))
    sections = {}

    def visit(node, path):
        if "$ref" in node:
            node = schema["$defs"][node["$ref"].rpartition("/")[2]]
        if node.get("title") == "Range":  # the same under every key that takes numbers
            path = "a range"
        for alternative in node.get("anyOf", ()):
            visit(alternative, path)
        if isinstance(node.get("items"), dict):
            visit(node["items"], path)
        if isinstance(node.get("additionalProperties"), dict):
            visit(node["additionalProperties"], f"{path}.NAME")
        for key, child in node.get("properties", {}).items():
            default = child.get("default")
            # A section's default is made of those of its keys, which have their own records.
            sections.setdefault(path, {})[key] = {} if isinstance(default, dict) else default
            visit(child, f"{path}.{key}")

    visit(schema, "config")
    return sections


def describe_commands():
    """The flags of each command, the rules, the make targets and the profiles."""
    subcommands = re.search(r"\{([\w,]+)\}", _help())[1].split(",")
    names = {
        " ".join(["dendrowave", *words]): _flags(_help(*words))
        for words in [(), *((subcommand,) for subcommand in subcommands)]
    }
    names["make targets"] = re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(), re.M)
    profiles = [*ROOT.glob("profiles/*/config.yaml"), *ROOT.glob("workflow/profiles/*/config.yaml")]
    names["profiles"] = [path.parent.relative_to(ROOT).as_posix() for path in profiles]
    listing = [sys.executable, "-m", "snakemake", "--list-rules", "-s", ROOT / "Snakefile"]
    with tempfile.TemporaryDirectory() as folder:
        rules = subprocess.run(listing, cwd=folder, capture_output=True, text=True, check=True)
    names["rules"] = re.findall(r"^(\w+)(?: \(|$)", rules.stdout, re.M)
    return {kind: sorted(set(found)) for kind, found in names.items()}


def _help(*words):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([*words, "--help"])
    return text.getvalue()


def _flags(help_text):
    # An option's line lists its spellings, and then has two spaces before the explanation.
    options = re.findall(r"^  (-.*?)(?:  |$)", help_text, re.M)
    return [spelling.split()[0] for option in options for spelling in option.split(", ")]


def name_breaks(old, new):
    return [f"{name} is gone" for name in old if name not in new]


# Results.


def describe_library(scratch):
    """Every kind of result that the library gives, and the files of `dendrowave fit --out`."""
    tree, cell = dw.cayley_tree(2), dw.read_cell(DATA / "cell.swc")
    trees = {"tree": tree, "cell": cell.weighted(drive=cell.region != "soma")}
    point = {"h": 0.1, "p_lambda": 0.5}
    sweep = {"h": np.logspace(-4, 1, 11), "p_lambda": [0.2, 0.8]}
    short = {"steps": 200, "realizations": 2}
    lasting = {"p_lambda": [0, 0.5, 1], "p_delta": 0.2, **short}
    table = pd.read_csv(DATA / "responses.csv", comment="#").set_axis(["dose", "rate"], axis=1)
    groups = pd.concat([table.assign(cell=name, sem=1.0) for name in "ab"])
    groups.to_csv(scratch / "groups.csv", index=False)
    columns = {"stimulus": "dose", "response": "rate", "group": "cell", "error": "sem"}

    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        results = {
            "simulate at a point": dw.simulate(tree, **point, **short),
            "simulate": dw.simulate(tree, **sweep, **short),
            "simulate on several trees": dw.simulate(trees, **sweep, **short),
            "simulate by generation": dw.simulate(tree, **sweep, **short, resolve="generation"),
            "simulate by site": dw.simulate(cell, **sweep, **short, resolve="site"),
            "simulate with spikes": dw.simulate(tree, **sweep, **short, keep_spikes=True),
            "solve": dw.solve("ew", tree, **sweep),
            "solve for several orders": dw.solve("ew", tree, **sweep, order=["ABC", "CBA"]),
            "solve by site": dw.solve("ew", cell, **sweep, resolve="site"),
            "solve by generation": dw.solve("1s", tree, **sweep, resolve="generation"),
            "record": dw.record(tree, **point, steps=5),
            "trials": dw.trials(tree, **sweep, **short),
            "trials with an envelope": dw.trials(trees, **point, envelope=[0, 1], realizations=2),
            "avalanches": dw.avalanches(tree, **lasting),
            "avalanches from one site": dw.avalanches(trees, **lasting, start=0),
            "survival": dw.survival(tree, **lasting),
            "read_responses": dw.read_responses(DATA / "responses.csv"),
            "read_responses with groups": dw.read_responses(scratch / "groups.csv", **columns),
        }
        for name in ("simulate", "simulate on several trees", "solve"):
            results[f"dynamic_range of {name}"] = dw.dynamic_range(results[name])
        results["dynamic_range by site"] = dw.dynamic_range(results["simulate by site"], of="rate")
        for name in ("simulate with spikes", "trials"):
            results[f"spike_statistics of {name}"] = dw.spike_statistics(results[name], 20)
            results[f"readout_range of {name}"] = dw.readout_range(results[name], [20, 50])
        results["critical_coupling"] = dw.critical_coupling(results["survival"])
        results["fit"] = dw.fit(results["read_responses"], G=[3, 4], method="ew")
        results["fit on a cell"] = dw.fit(results["read_responses"], tree=cell, method="ew")
        flags = [f"--{name}={column}" for name, column in columns.items()]
        flags += ["--G=4", "--method=ew", f"--out={scratch / 'out'}"]
        assert main(["fit", str(scratch / "groups.csv"), *flags]) == 0
    files = describe_folder(scratch / "out")
    return {name: describe_dataset(result) for name, result in results.items()} | {
        f"dendrowave fit --group: {name}": shape for name, shape in files.items()
    }


def describe_folder(results):
    """Each file that a user may read. Pictures and pages only have to exist."""
    shapes = {}
    for path in sorted(results.rglob("*.*")):
        name = path.relative_to(results).as_posix()
        if path.name.startswith(".") or name.startswith(("raw/", "logs/", "benchmarks/")):
            continue
        if path.suffix == ".nc":
            shapes[name] = describe_dataset(dw.open_dataset(path))
        else:
            shapes[name] = describe_table(pd.read_csv(path)) if path.suffix == ".csv" else "exists"
    return shapes


def describe_dataset(dataset):
    def described(name):
        array = dataset[name]
        dtype = "text" if array.dtype.kind in "OUT" else array.dtype.name
        return f"{name} {dtype}" + (f" ({' '.join(array.dims)})" if array.dims else "")

    return {
        "kind": dataset.attrs["kind"],
        "attributes": sorted(dataset.attrs),
        "dimensions": sorted(dataset.dims),
        "coordinates": sorted(map(described, dataset.coords)),
        "variables": list(map(described, dataset.data_vars)),
    }


def describe_table(table):
    """Its columns, and how many rows of each meaning it has."""
    shape = {"columns": list(table.columns), "rows": {"all": len(table)}}
    for column in table.columns.intersection(["quantity", "comparison"]):
        shape["rows"] |= {str(name): int(n) for name, n in table[column].value_counts().items()}
    return shape


def result_breaks(old, new):
    if old == "exists":
        return
    if "columns" in old:
        yield from _prefix_breaks("columns", old["columns"], new["columns"])
        for meaning, count in old["rows"].items():
            if (left := new["rows"].get(meaning, 0)) < count:
                yield f"{left} of its {count} rows of {meaning} are left"
        # A figure's table has a row for whatever is drawn, so only it may gain a kind of row.
        if "comparison" in old["columns"]:
            yield from (f"{name} is a new kind of row" for name in new["rows"].keys() - old["rows"])
        return
    if old["kind"] != new["kind"]:
        yield f"its kind was {old['kind']}, and is {new['kind']}"
    yield from name_breaks(old["attributes"], new["attributes"])
    yield from _prefix_breaks("variables", old["variables"], new["variables"])
    for part in ("dimensions", "coordinates"):
        yield from (f"its {part} lost {name}" for name in old[part] if name not in new[part])
        yield from (f"its {part} gained {name}" for name in new[part] if name not in old[part])


def _prefix_breaks(what, old, new):
    if new[: len(old)] != old:
        yield f"its {what} must begin with {old}, but are {new}"


def write_records(scratch):
    """Describe the dendrowave that this Python imports. Runs already in `scratch` are reused."""
    scratch.mkdir(parents=True, exist_ok=True)
    records = {
        "names": describe_names(),
        "config": describe_config(),
        "commands": describe_commands(),
        "library": describe_library(scratch),
    }
    for name, test in RUNS.items():
        if not (scratch / name).exists():
            pytest = [sys.executable, "-m", "pytest", "-m", "", f"--basetemp={scratch / name}"]
            subprocess.run([*pytest, f"tests/workflow/{test}"], cwd=ROOT, check=True)
        (results,) = (scratch / name).glob("*0/results")
        records[name] = describe_folder(results)
    git = ["git", "-C", ROOT, "rev-parse", "--short", "HEAD"]
    commit = subprocess.run(git, capture_output=True, text=True, check=True).stdout.strip()
    RECORDS.mkdir(exist_ok=True)
    for name, record in records.items():
        text = yaml.safe_dump(record, sort_keys=False, default_flow_style=None, width=100)
        heading = f"# The release {commit}, as tests/shapes.py describes it. Do not edit.\n"
        (RECORDS / f"{name}.yaml").write_text(heading + text, encoding="utf-8")


if __name__ == "__main__":
    write_records(Path(sys.argv[1]).resolve())
