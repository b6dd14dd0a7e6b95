"""Cohorts of cells, how work is grouped into jobs, and what the jobs ask for."""

import gzip
import shutil

import numpy as np
import pytest
from support import DATA, ROOT

from dendrowave.planning import resources
from dendrowave.planning.config.loading import ConfigError, load_config
from dendrowave.planning.plan import Plan

CELL = (DATA / "cell.swc").read_text()


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan_of(overrides):
    return Plan(load_config(ROOT / "config/config.yaml", overrides))


def mine(trees, **keys):
    experiment = {"trees": trees, "h": [0.01, 0.1], "p_lambda": 0.5} | keys
    return plan_of({"paper": False, "experiments": {"mine": experiment}})


def write_cells(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        content = f"# {name}\n{CELL}".encode()
        (folder / name).write_bytes(gzip.compress(content) if name.endswith(".gz") else content)


def names_and_groups(trees):
    return [(tree.name, tree.group) for tree in mine(trees).experiments["mine"].trees]


@pytest.mark.parametrize(
    "given", ["cells", "cells/", "cells/*", "cells/*/*.[sS]*", "cells/**/*.[sS]*"]
)
def test_a_folder_or_pattern_gives_sorted_trees_whose_namesakes_stay_apart(given, tmp_path):
    write_cells(tmp_path / "cells", "b/1.swc", "a/2.SWC", "a/1.CNG.swc", "b/3.swc.gz", "b/3.swc")
    (tmp_path / "cells/a/._1.swc").write_bytes(b"\0 left by macOS")
    (tmp_path / "cells/a/notes.txt").write_text("not a cell")
    expected = [("a/1", "a"), ("2", "a"), ("b/1", "b"), ("3.swc", "b"), ("3.swc.gz", "b")]
    with pytest.warns(UserWarning, match=r"3\.swc(\.gz)? has a namesake beside it"):
        assert names_and_groups({"swc": given}) == expected


def test_a_name_starts_those_of_a_cohort_and_a_path_with_brackets_is_no_pattern(tmp_path):
    write_cells(tmp_path, "old [2]/x.swc", "y[1].swc")
    trees = [{"swc": "old [2]", "name": "old", "G": 1}, {"swc": "y[1].swc", "group": "new"}]
    assert names_and_groups(trees) == [("old_x_G1", "old [2]"), ("y[1]", "new")]


def test_all_unreadable_files_are_listed_together(tmp_path):
    write_cells(tmp_path, "a/good.swc")
    for name in ("a/bad.swc", "a/worse.swc", "other.swc"):
        (tmp_path / name).write_text("1 1 0 0 0 1 -1\n2 3 1 0 0 1 7\n")
    with pytest.raises(ConfigError, match="3 files cannot be read") as caught:
        mine([{"swc": "a"}, {"swc": "other.swc"}])
    listed = [line.split(",")[0].strip() for line in str(caught.value).splitlines()[1:]]
    assert listed == ["a/bad.swc", "a/worse.swc", "other.swc"]


def test_a_cells_caution_is_given_on_every_run_and_a_damaged_cache_is_ignored(tmp_path):
    shutil.copy(DATA / "awkward/root_at_tip_no_soma.swc", "cell.swc")
    for _ in range(3):
        with pytest.warns(UserWarning, match=r"^cell\.swc: .*no soma"):
            assert mine({"swc": "cell.swc"}).experiments["mine"].trees[0].sites == 4
        (kept,) = tmp_path.glob(".snakemake/dendrowave/cells/*")
        kept.write_text(kept.read_text()[:-1] if _ else kept.read_text())


def pieces(batch):
    return [(tree, run) for tree in batch.trees for run in range(*batch.options["realizations"])]


def test_cheap_work_shares_a_job_and_costly_work_does_not():
    batches = mine({"G": [2, 3, 4, 17]}).batches.values()
    assert sorted(len(pieces(batch)) for batch in batches) == [1, 1, 1, 1, 1, 15]


def test_a_new_cell_or_realization_leaves_most_of_a_large_cohort_alone(tmp_path):
    write_cells(tmp_path, *(f"cells/{number}.swc" for number in range(200)))
    before = mine({"swc": "cells"}, steps=10**7).batches
    every = [piece for batch in before.values() for piece in pieces(batch)]
    assert len(every) == len(set(every)) == 1000
    assert 10 < len(before) < 60
    assert max(batch.seconds for batch in before.values()) <= 60
    assert set(before) < set(mine({"swc": "cells"}, steps=10**7, realizations=6).batches)
    write_cells(tmp_path, "cells/100b.swc")
    assert len(set(before) - set(mine({"swc": "cells"}, steps=10**7).batches)) == 5


@pytest.mark.parametrize(
    ("cores", "memory_mb", "expected"),
    [
        (1, np.inf, [1, 1, 1, 1, 1]),
        (2, np.inf, [1, 1, 1, 1, 2]),
        (5, np.inf, [1, 1, 1, 1, 1]),
        (16, np.inf, [3, 3, 3, 3, 3]),
        (4, 1500, [4, 4, 4, 4, 4]),
    ],
)
def test_threads_take_only_cores_that_realizations_leave_idle(cores, memory_mb, expected):
    assert (
        list(resources.threads(plan_of({}).batches.values(), cores, memory_mb).values()) == expected
    )


def test_requests_follow_the_size_grow_on_retry_and_count_snakemake_in_a_queue():
    small, large = sorted(
        mine({"G": [5, 20]}, realizations=1).batches.values(), key=lambda one: one.seconds
    )
    assert small.peak_bytes < 400e6 < large.peak_bytes
    alone, queued = (
        resources.mem_mb(large.peak_bytes, 1, is_queued) for is_queued in (False, True)
    )
    assert large.peak_bytes / 1e6 < alone < resources.mem_mb(large.peak_bytes, 2, False)
    assert (queued - alone) * 1e6 >= 190 * 2**20
    minutes = [resources.runtime(large.seconds, *rest) for rest in ((1, 8), (1,), (2,))]
    assert resources.runtime(small.seconds, 1) < minutes[0] < minutes[1] < minutes[2]


def test_only_long_solves_are_queued():
    queued = plan_of({}).batch_pattern(worth_queueing=True)
    assert "pair_cause\\-G20" in queued
    assert "ew" not in queued


@pytest.mark.parametrize(
    ("trees", "keys", "message"),
    [
        ({"G": 2, "drive": {"tuft": 0}}, {}, "trees.0.drive: 'tuft' is no region; use all, soma"),
        ({"G": 2, "drive": {"tips": -1}}, {}, "drive=-1.0 is not allowed"),
        ({"G": 2, "drive": {"tips": "nan"}}, {}, "trees.0.drive.tips: .*finite"),
        ({"G": 2, "coupling": {"tips": 1.5}}, {}, "coupling=1.5 is not allowed"),
        ({"G": 2, "trim": -1}, {}, "trees.0.trim.0: .*greater than or equal to 0"),
        ({"G": "inf", "drive": {"tips": 2}}, {"methods": "1s"}, "take trees of up to"),
        ([{"G": 2}, {"G": 2}], {}, "G2 is repeated; drop one, or give it a"),
        ({"G": "inf"}, {"methods": "2s", "refractory_steps": 2}, "1 for 2s, .*try 1s"),
        ({"G": 2}, {"refractory_steps": 65}, "refractory_steps: .*64"),
        ({"G": [2, 3]}, {"show": "G4"}, "show: there is no tree G4; the nearest names are G"),
        ({"G": 2}, {"survival": True}, "survival needs several values of p_lambda"),
        ({"G": "inf"}, {"survival": True, "methods": [], "p_lambda": [0, 1]}, "inf sites"),
        ({"G": 2}, {"methods": []}, "methods is empty"),
        ({"G": 2}, {"start": "noise"}, "'noise' is not one of rest, random"),
    ],
)
def test_a_mistake_in_an_experiment_on_a_tree_is_named(trees, keys, message):
    with pytest.raises(ConfigError, match=message):
        mine(trees, **keys)


def test_a_region_that_a_cell_lacks_is_warned_of_with_its_name(tmp_path):
    (tmp_path / "granule.swc").write_text("1 1 0 0 0 1 -1\n2 3 9 0 0 1 1\n")
    with pytest.warns(UserWarning, match="^granule: its coupling of apical has no effect"):
        mine({"swc": "granule.swc", "coupling": {"apical": 0, "basal": 0.5, "tips": 1}})


def test_a_simulation_reserves_no_thread_that_it_cannot_use():
    small, large = (mine({"G": G}, steps=10**9).batches.values() for G in (5, 18))
    assert {resources.useful_threads(batch) for batch in small} == {1}
    assert {resources.useful_threads(batch) for batch in large} == {8}


def test_a_list_of_refractory_times_is_planned_at_the_cost_of_each():
    one, both = (mine({"G": 12}, refractory_steps=steps).batches for steps in (1, [1, 7]))
    assert all(batch.model["refractory_steps"] == [1, 7] for batch in both.values())
    assert sum(batch.seconds for batch in both.values()) > 2 * sum(b.seconds for b in one.values())


@pytest.mark.parametrize(
    "idle", [{"memory": 8}, {"order": "CBA"}, {"show": "G3"}, {"methods": "ew", "steps": 9}]
)
def test_a_key_without_effect_brings_a_warning(idle):
    with pytest.warns(UserWarning, match=f"experiments.mine.{[*idle][-1]} has no effect"):
        mine({"G": 3}, **idle)


def test_costly_trials_are_split_into_whole_blocks():
    batches = mine({"G": 16}, methods=[], trials={"realizations": 1100}).batches.values()
    assert [batch.options["realizations"] for batch in batches] == [
        [0, 512],
        [512, 1024],
        [1024, 1100],
    ]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"trials": {"envelope": [1, -1]}}, r"envelope\.1\.level"),
        ({"trials": {"envelope": []}}, "empty"),
        ({"trials": {"steps": 10**9, "realizations": 10**6}}, "GB of memory"),
        ({"avalanches": {"start": 22}}, "start is 22, but G3 has 22 sites"),
        ({"readout": {"window": 20_000}, "h": [1, 2, 3, 4]}, "longer than the 10,000 steps"),
    ],
)
def test_a_bad_run_in_time_is_refused_before_any_job(keys, message):
    with pytest.raises(ConfigError, match=message):
        mine({"G": 3}, **keys)


def test_only_avalanches_that_may_last_ask_for_hours():
    def minutes(p_lambda):
        plan = mine({"G": 14}, methods=[], p_lambda=p_lambda, p_delta=0.5, avalanches=True)
        return max(resources.runtime(batch.seconds, 1) for batch in plan.batches.values())

    assert minutes([0.1, 0.2, 0.3]) < 20 < 600 < minutes([0.1, 0.6])
