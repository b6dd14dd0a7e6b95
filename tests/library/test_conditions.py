"""Conditions in the config: the trees that they give, their controls and their labels."""

import shutil

import numpy as np
import pandas as pd
import pytest
from support import DATA, ROOT

import dendrowave as dw
from dendrowave.planning.conditions import tree_rows
from dendrowave.planning.config.loading import ConfigError, load_config
from dendrowave.planning.plan import Plan
from dendrowave.planning.tree_specs import build_tree

CELL = {"swc": "cell.swc"}
CUT = {"distal": 30, "coupling": {"distal": 0}}


@pytest.fixture(autouse=True)
def folder_with_cells(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DATA / "cell.swc", tmp_path)
    (tmp_path / "line.swc").write_text("1 1 0 0 0 1 -1\n2 3 0.9 0 0 1 1\n")
    (tmp_path / "gap.swc").write_text("1 1 0 0 0 1 -1\n2 3 9 nan 0 1 1\n")


def experiment(*trees, **keys):
    mine = {"trees": list(trees), "h": [0.01, 0.1], "p_lambda": 0.5, **keys}
    overrides = {"paper": False, "experiments": {"mine": mine}}
    return Plan(load_config(ROOT / "config/config.yaml", overrides)).experiments["mine"]


def table(*trees):
    planned = experiment(*trees).origins
    measures = (
        build_tree(one["spec"], [one["spec"].get("sha256", "")]).measures for one in planned
    )
    return pd.DataFrame(tree_rows(planned, measures)).set_index("tree")


@pytest.mark.filterwarnings("ignore:distal. 30 also covers")
def test_lists_give_every_combination_each_with_the_control_of_its_cutting():
    cut = {"name": "cut", "site_length": [5, 10], "distal": 30, "coupling": {"distal": [0, 0.5]}}
    trees = table(CELL | {"site_length": [5, 7]}, CELL | cut, CELL | {"rewired": 2}, CELL)
    assert trees[["label", "control"]].reset_index().to_numpy().tolist() == [
        ["cell_site_length5", "control", "cell_site_length5"],
        ["cell_site_length7", "control", "cell_site_length7"],
        ["cut_site_length5_coupling_distal0", "cut, distal coupling 0", "cell_site_length5"],
        ["cut_site_length5_coupling_distal0.5", "cut, distal coupling 0.5", "cell_site_length5"],
        ["cut_site_length10_coupling_distal0", "cut, distal coupling 0", ""],
        ["cut_site_length10_coupling_distal0.5", "cut, distal coupling 0.5", ""],
        ["cell_rewired0", "rewired", "cell"],
        ["cell_rewired1", "rewired", "cell"],
        ["cell", "control", "cell"],
    ]
    assert trees["condition"].nunique() == 8
    measures = dw.read_cell("cell.swc").measures
    assert trees.loc["cell", list(measures)].to_dict() == measures


@pytest.mark.parametrize(
    ("names", "trim", "labels"),
    [
        (["bare", "bare"], 1, {"bare"}),
        (["wt_bare", "ko_bare"], 1, {"wt_bare / ko_bare"}),
        (["wt", "ko"], [0, 1], {"control", "wt / ko, trim 1"}),
        (["bare", None], 1, {"trim 1"}),
    ],
)
def test_a_condition_goes_under_the_users_names(names, trim, labels):
    files = ("c*.swc", "l*.swc")
    entries = ({"swc": a, "name": b, "trim": trim} for a, b in zip(files, names, strict=True))
    assert set(table(*entries)["label"]) == labels


def test_a_site_that_ends_right_at_the_distance_is_not_distal_and_tips_go_first():
    entry = {"swc": "line.swc", "site_length": 0.1, "distal": 0.3}
    (tree,) = experiment(entry | {"drive": {"basal": 2, "distal": 3, "tips": 4}}).trees
    drive = build_tree(tree.spec, [tree.spec["sha256"]]).drive
    assert drive.tolist() == [1, 2, 2, 2, 3, 3, 3, 3, 3, 4]


def test_all_weights_every_site_that_no_other_name_covers():
    (tree,) = experiment(CELL | {"coupling": {"apical": 1, "all": 0.5, "tips": 0}}).trees
    cell = build_tree(tree.spec, [tree.spec["sha256"]])
    is_tip = ~np.isin(np.arange(len(cell)), cell.parent)
    expected = np.where(is_tip, 0, np.where(cell.region == "apical", 1, 0.5))
    np.testing.assert_array_equal(cell.coupling, expected)


def test_a_region_that_is_spared_from_all_makes_a_condition_of_its_own():
    spared = {"name": "spared", "coupling": {"all": 0.5, "apical": 1}}
    trees = table(CELL | {"coupling": {"all": [1, 0.5]}}, CELL | spared)
    conditions = ["coupling_all 0.5", "control", "coupling_all 0.5, coupling_apical 1"]
    assert trees["condition"].tolist() == conditions
    assert trees["coupling_basal"].tolist() == [0.5, 1, 0.5]
    assert list(trees)[-2:] == ["drive_all", "coupling_all"]


def test_a_twin_is_that_of_the_library_and_is_planned_deep_enough():
    for seed, tree in enumerate(experiment({"G": 4, "trim": 1, "rewired": 3}).trees):
        twin = dw.cayley_tree(3).rewired(seed)
        np.testing.assert_array_equal(build_tree(tree.spec).parent, twin.parent)
        assert tree.G >= twin.G
        assert tree.classes == len(twin)


def test_planning_builds_only_one_twin_of_a_tree(monkeypatch):
    built, rewired = [], dw.Tree.rewired
    monkeypatch.setattr(dw.Tree, "rewired", lambda *given: built.append(1) or rewired(*given))
    twins = {"rewired": 20, "drive": {"tips": [1, 2]}}
    assert len(experiment({"G": 3} | twins, CELL | twins).trees) == 80
    assert len(built) == 2


@pytest.mark.parametrize(
    ("changes", "names"),
    [
        ([{}, {"coupling": {"all": 0.5}}], ["", "_coupling_all0.5"]),
        ([{"drive": {"tips": 0}}, {"drive": {"tips": 2}}], ["_drive_tips0", "_drive_tips2"]),
        ([{}, {"site_length": 5}], ["", "_site_length5"]),
        (
            [{"drive": {"soma": 0}}, {"drive": {"soma": 0, "tips": 2}}],
            ["", "_drive_tips2"],
        ),
        (
            [{"rewired": 1}, {"rewired": 1, "drive": {"tips": 2}}],
            ["_rewired0", "_drive_tips2_rewired0"],
        ),
        (
            [{}, {"drive": {"soma": 0}, "trim": [0, 1]}],
            ["", "_drive_soma0", "_trim1_drive_soma0"],
        ),
        # These names were unique without it, so they do not show the drive of the soma.
        ([{}, {"drive": {"soma": 0, "tips": [2, 3]}}], ["", "_drive_tips2", "_drive_tips3"]),
    ],
)
def test_entries_that_differ_only_in_a_weight_get_it_in_their_names(changes, names):
    trees = experiment(*(CELL | change for change in changes)).trees
    assert [tree.name for tree in trees] == [f"cell{ending}" for ending in names]


def test_a_weight_does_not_excuse_one_name_for_two_cells():
    with pytest.raises(ConfigError, match="mine is repeated"):
        experiment(
            CELL | {"name": "mine"}, {"swc": "line.swc", "name": "mine", "drive": {"all": 2}}
        )


def test_cable_on_the_wrong_side_of_distal_is_measured_once_for_all_cells(tmp_path):
    for length in (10, 20):  # a stem of this length, and two branchlets that end far beyond 30
        points = [f"2 3 {length} 0 0 1 1", f"3 3 {length} 90 0 1 2", f"4 3 {length} -90 0 1 2"]
        (tmp_path / f"fork{length}.swc").write_text("\n".join(["1 1 0 0 0 1 -1", *points]))
    entry = {"swc": "fork*.swc", "distal": 30, "coupling": {"distal": [0, 0.5]}}
    with pytest.warns(UserWarning) as caught:
        experiment(entry)
    (message,) = (str(warning.message) for warning in caught)
    assert "covers 50% to 80% of the cable within 30 of the soma in 2 cells" in message
    assert "most in fork10" in message
    assert "site_length: 3 " in message
    experiment(entry | {"site_length": 3})


def test_a_twin_with_unequal_regions_is_pointed_out_once():
    with pytest.warns(UserWarning, match="cell_rewired0, .* scattered sites") as caught:
        experiment(CELL | {"rewired": 3, "coupling": {"apical": 0}})
    assert len(caught) == 1
    experiment(CELL | {"rewired": 3, "coupling": {"all": 0.5, "tips": 0}, "drive": {"soma": 0}})
    experiment({"swc": "line.swc", "rewired": 3, "coupling": {"basal": 0.5}})


def test_an_input_to_a_region_of_a_twin_is_pointed_out():
    trials = {"inputs": {"tuft": {"sites": "apical", "rate": 1}}}
    with pytest.warns(UserWarning, match="inputs.tuft reaches scattered sites"):
        experiment(CELL | {"rewired": 2}, trials=trials)
    experiment(CELL, trials=trials)


def test_a_distance_that_no_site_reaches_is_pointed_out():
    with pytest.warns(UserWarning, match="^line: its coupling of distal has no effect"):
        experiment({"swc": "line.swc"} | CUT)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"G": 3} | CUT, "distal needs lengths, which Cayley trees do not have"),
        (CELL | CUT | {"rewired": 2}, "distal needs lengths, which rewired twins"),
        ({"swc": "gap.swc"} | CUT, "gap: distal needs lengths, but coordinates are missing"),
        (CELL | {"distal": 30}, "both a distance and a factor"),
        (CELL | {"drive": {"distal": 0}}, "both a distance and a factor"),
        (CELL | CUT | {"distal": -1}, "distal: .*greater than 0"),
        (CELL | {"site_length": [10, 0]}, "site_length: .*greater than 0"),
        (CELL | {"site_length": [10, "inf"]}, "site_length.*finite"),
        (CELL | {"site_length": [10, 10]}, "site_length: 10.0 is repeated"),
        (CELL | {"coupling": {"basal": [0, 2]}}, "coupling=2.0 is not allowed"),
        (CELL | {"coupling": {"basal": []}}, "coupling.basal: it is empty"),
        (CELL | {"rewired": True}, "rewired: 'True' is not a number"),
        (CELL | {"rewired": 10**9}, "1,000,000,000 trees, and the limit is"),
        ({"G": "inf", "rewired": 1}, "rewired takes trees of up to"),
    ],
)
def test_a_mistake_in_a_condition_is_named(entry, message):
    with pytest.raises(ConfigError, match=message):
        experiment(entry)


@pytest.mark.parametrize(
    ("trees", "has_effects"),
    [
        ([{"G": [2, 3]}], False),
        ([CELL | {"site_length": [5, 7]}], False),
        ([CELL | {"trim": 1}], True),
    ],
)
def test_effects_are_written_where_there_is_something_to_compare(trees, has_effects):
    assert ("results/experiments/mine/effects.csv" in experiment(*trees).files) == has_effects
