"""Kinds of result: what names their batches, what a new one needs, and what is checked early."""

import ast
import json
import os
import subprocess
import sys

import pytest
from runs import copy_workflow
from support import DATA, ROOT

import dendrowave as dw
from dendrowave.jobs.fingerprints import sources
from dendrowave.planning.config.loading import ConfigError, load_config
from dendrowave.planning.plan import Plan
from dendrowave.theories.catalogue import THEORIES

DEFAULT = ROOT / "config/config.yaml"
CELL = str(DATA / "cell.swc")
EVERY_KIND = {
    "trees": {"G": 2},
    "methods": ["simulation", "ew"],
    "h": [0.01, 0.1, 1, 10],
    "p_lambda": [0.4, 0.5],
    **dict.fromkeys(("survival", "trials", "avalanches", "readout"), True),
    "frequency_response": {"period": 10},
}
WITH_THE_PAPER = {"experiments": {"mine": EVERY_KIND}}
PRINT_BATCHES = """
import json, sys
from dendrowave.planning.config.loading import load_config
from dendrowave.planning.plan import Plan
print(*Plan(load_config(sys.argv[1], json.loads(sys.argv[2])), runs_here=False).batches)
"""
NEW_KIND = """
import sys
from dendrowave.planning import costs, kinds

kinds.KINDS["shape"] = kinds.Kind(
    "shape",
    "dendrowave.model.measures:measures_of",
    lambda request: {"seed": request.run["seed"]},
    lambda tree, settings: costs.Cost(1, 1e6, 1e3),
    kinds.ConfigKey("shape", None, needs_h=False),
)
from dendrowave.planning.config.loading import load_config
from dendrowave.planning.plan import Plan

mine = {"trees": {"G": 2}, "methods": [], "p_lambda": 0.5, "shape": True}
plan = Plan(load_config(sys.argv[1], {"paper": False, "experiments": {"mine": mine}}))
print(*plan.targets, plan.experiments["mine"].summary["simulated"])
"""


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def python(code, *arguments, **options):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True, **options).stdout


def mine(**keys):
    experiment = {"trees": {"G": 3}, "methods": [], "h": 0.1, "p_lambda": 0.5} | keys
    return Plan(load_config(DEFAULT, {"paper": False, "experiments": {"mine": experiment}}))


def pulse(**fields):
    return {"steps": 50, "inputs": {"pulse": {"sites": "tips", "rate": 1} | fields}}


@pytest.mark.slow
def test_another_default_or_an_edit_to_the_coordinates_renames_every_batch(tmp_path):
    copy_workflow(tmp_path)

    def batch_names():
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "src")}
        return python(PRINT_BATCHES, DEFAULT, json.dumps(WITH_THE_PAPER), env=environment).split()

    names = batch_names()
    assert names == list(Plan(load_config(DEFAULT, WITH_THE_PAPER), runs_here=False).batches)
    for module, old, new in (
        ("model/settings.py", "Setting(0.5,", "Setting(0.25,"),
        ("datasets/migration.py", '"even_drive"', '"is_even"'),
    ):
        source = tmp_path / "src/dendrowave" / module
        source.write_text(source.read_text().replace(old, new))
        before, names = names, batch_names()
        assert not set(before) & set(names), module


def test_a_theorys_catalogue_entry_renames_its_batches_but_its_colour_does_not(monkeypatch):
    def names_with(**changes):
        monkeypatch.setitem(THEORIES, "ew", THEORIES["ew"]._replace(**changes))
        return set(mine(methods=["ew", "1s"]).batches)

    before = names_with()
    assert names_with(look={"color": "pink"}) == before
    assert [name[:2] for name in names_with(splits_by_cause=False) - before] == ["ew"]


def test_a_batch_imports_nothing_inside_a_function_that_its_name_misses():
    """A fingerprint follows only the imports at the top of a module."""
    plan = Plan(load_config(DEFAULT, WITH_THE_PAPER), runs_here=False)
    codes = (batch.code for batch in plan.batches.values())
    files = {path for code in codes for path in sources(code["script"], *code["modules"])}
    late_imports = {
        node.module.removeprefix("dendrowave.")
        for path in files
        for function in ast.walk(ast.parse(path.read_text()))
        if isinstance(function, ast.FunctionDef)
        for node in ast.walk(function)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("dendrowave.")
    }
    fingerprinted_in_settings = {"readers.cells", "readers.envelopes"}
    never_called_by_a_batch = {"model.measures", "model.summary"}
    assert late_imports - never_called_by_a_batch == fingerprinted_in_settings


def test_one_entry_gives_a_new_kind_its_config_key_its_batches_and_its_dataset():
    printed = python(NEW_KIND, DEFAULT)
    assert "results/raw/shape/G2-" in printed
    assert printed.endswith("results/experiments/mine/shape.nc seed 0\n")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"trials": pulse(sites=[0, 22])}, "pulse.sites has the site 22, but G3 has 22 sites"),
        ({"trials": pulse(sites=-1)}, "pulse.sites: -1 is not from 0"),
        ({"trials": pulse(sites="tuft")}, "'tuft' names no sites; give numbers, or one of soma"),
        ({"trials": pulse(sites="apical")}, "pulse.sites is apical, but G3 has no such site"),
        ({"trials": pulse(sites="distal")}, "is distal, but G3 has no such distance"),
        (
            {"trials": {"record": "distal"}, "trees": {"swc": CELL, "distal": 1e6}},
            "trials.record is distal, but cell has no such site",
        ),
        ({"trials": True, "trees": {"swc": CELL, "distal": 9}}, "both a distance and a factor"),
        ({"trials": {"record": 22}}, "trials.record has the site 22"),
        ({"trials": pulse(rate=[1, -1])}, "pulse.rate: -1 is not a rate"),
        ({"trials": pulse(rate="nan")}, "pulse.rate: nan is not a rate"),
        ({"trials": pulse(start=[0, 50])}, "begins at step 50, outside the trial"),
        ({"trials": pulse(delay=0.5)}, "pulse.delay: 0.5 is not a whole number"),
        ({"trials": pulse(duration=2, envelope=[1])}, "give envelope or duration"),
        ({"trials": pulse(envelope={"table": "no.csv"})}, "pulse.envelope: there is no file no"),
        ({"trials": {"envelope": {"table": "a.csv", "steps": 2}}}, "leave out steps"),
        ({"trials": {"envelope": {"steps": 2}}}, "give both steps and level"),
        ({"trials": {"steps": 50, "window": {"stop": 51}}}, "window lies outside the trials"),
        ({"trials": {"window": {"first": 5, "stop": 5}}}, "must come after first"),
        ({"trials": {"record": "all", "steps": 10**6}, "trees": {"G": 12}}, "GB of memory"),
        ({"frequency_response": {"period": [2, 9]}}, "period: period=2.0 is not allowed"),
        ({"frequency_response": {"period": 9}, "h": 0, "p_delta": 0.5}, "lasting spikes"),
        ({"frequency_response": {"period": 9}, "trees": {"G": 40}}, "G40 has 3.3e"),
        ({"avalanches": {"resolve": "site"}}, "'site' is not one of root, generation"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_is_refused_before_any_job(keys, message):
    with pytest.raises(ConfigError, match=message):
        mine(**keys)


def test_the_weak_limit_is_planned_on_a_tree_too_large_to_simulate():
    (batch,) = mine(trees={"G": 40}, h=0, frequency_response={"period": 9}).batches.values()
    assert batch.seconds < 1


def test_trials_depend_on_a_tables_content_but_not_on_its_name_or_the_window(tmp_path):
    def batch(name, levels, **keys):
        (tmp_path / name).write_text(levels)
        plan = mine(trials={"envelope": [0, {"table": name}], **keys})
        (planned,) = plan.batches.values()
        assert planned.input_files == [f"results/inputs/{sha256}" for sha256 in plan.inputs.local]
        assert planned.options["steps"] == 3
        return planned.name

    first = batch("a.csv", "1\n2\n")
    assert batch("b.csv", "1\n2\n", window={"first": 1}) == first
    assert batch("a.csv", "1\n3\n") != first


def test_a_table_at_a_url_is_left_to_its_job():
    table = {"url": "https://example.org/light.csv", "sha256": "a" * 64}
    plan = mine(trials={"envelope": {"table": table}, "window": {"stop": 10**6}})
    (batch,) = plan.batches.values()
    assert batch.input_files == [f"results/inputs/{'a' * 64}"]
    assert plan.experiments["mine"].summary["simulated"] == "1,024 runs, seed 0"


def test_the_lists_of_inputs_and_inhibition_add_to_the_cost():
    def seconds(**fields):
        batches = mine(trees={"G": 10}, trials=pulse(**fields)).batches.values()
        return sum(batch.seconds for batch in batches)

    assert seconds(delay=[-1, 0, 1], start=[0, 5]) == pytest.approx(6 * seconds(), rel=0.05)
    assert seconds(inhibits=True) > 1.5 * seconds()


def test_the_memory_to_join_trees_covers_the_padding_of_their_recorded_sites():
    trees = {f"twin{seed}": dw.cayley_tree(5).rewired(seed) for seed in range(6)}
    keys = {"steps": 20, "record": "longest_path", "realizations": 8}
    joined = dw.trials(trees, h=0.1, p_lambda=0.5, burn_in=0, **keys)
    (batch,) = mine(trees={"G": 5, "rewired": 6}, trials=keys).batches.values()
    unpadded = sum(work.result_bytes for work in batch.work)
    assert 2 * unpadded < joined["site_spikes"].nbytes < batch.padding * unpadded


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"realizations": 5, "avalanches": True}, "number of avalanches, to 5 in place of 100,000"),
        ({"realizations": 200, "trials": True, "methods": "simulation"}, "trials, to 200"),
        ({"realizations": 5, "avalanches": {"realizations": 9}}, "realizations has no effect"),
        ({"resolve": "generation", "avalanches": True}, "avalanches has its own key resolve"),
        ({"start": "random", "avalanches": True}, "start has no effect"),
        ({"steps": 9, "trials": {"envelope": [0, 1]}}, "steps has no effect"),
    ],
)
def test_a_key_that_does_more_or_less_than_it_seems_to_is_warned_of(keys, message):
    with pytest.warns(UserWarning, match=message) as caught:
        plan = mine(**keys)
    assert plan.experiments["mine"].warnings == [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    "keys",
    [
        {"realizations": 500, "avalanches": True},
        {"realizations": 5, "avalanches": {"realizations": 5}, "methods": "simulation"},
    ],
)
def test_a_number_of_avalanches_that_is_clearly_meant_brings_no_warning(keys):
    assert not mine(**keys).experiments["mine"].warnings
