"""A cell counts once, in its own group, whatever its file is called."""

import hashlib
from itertools import combinations
from pathlib import Path
from urllib.parse import quote

import numpy as np
import pytest
from support import DATA, ROOT

from dendrowave.planning.config.loading import load_config
from dendrowave.planning.plan import Plan

CELL = (DATA / "cell.swc").read_text()
FOLDERS = ["", "wt", "ko", "wt/slice1", "ko/slice1", "slice1", "slice1/slice1", "wt/x"]
FILES = ["x.swc", "x.asc", "x.CNG.swc", "x.swc.swc", "x (1).swc", "cell.swc", ".swc", "y.swc"]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def planned(trees):
    experiment = {"trees": trees, "h": [0.01, 0.1], "p_lambda": 0.5}
    overrides = {"paper": False, "experiments": {"mine": experiment}}
    return Plan(load_config(ROOT / "config/config.yaml", overrides)).experiments["mine"].trees


def write_cell(path, number):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(f"# {number}\n{CELL}")
    return str(path)


def address(url, number):
    return {"url": url, "sha256": hashlib.sha256(f"# {number}\n{CELL}".encode()).hexdigest()}


@pytest.mark.filterwarnings("ignore:.*namesake")
@pytest.mark.parametrize("seed", range(15))
def test_trees_share_a_cell_only_by_their_bytes_and_a_group_only_by_their_folder(seed):
    generator = np.random.default_rng(seed)
    hosts = ["", "https://a.example/", "https://b.example/"]
    places = {tuple(map(generator.choice, (hosts, FOLDERS, FILES))) for _ in range(25)}
    entries, truth = [], []
    for host, folder, name in sorted(places):
        for query in range(generator.integers(1, 3) if host else 1):
            number, path = generator.integers(20), Path(folder, name)
            url = f"{host}{quote(str(path))}?id={query}"
            file = address(url, number) if host else write_cell(path, number)
            entries.append({"swc": file, "name": f"tree{len(entries)}"})
            truth.append((number, (host, folder)))
    for (a, of_a), (b, of_b) in combinations(zip(planned(entries), truth, strict=True), 2):
        assert (a.cell == b.cell, a.group == b.group) == (of_a[0] == of_b[0], of_a[1] == of_b[1])


def test_folders_of_one_name_are_two_groups_unless_the_config_joins_them():
    for number, path in enumerate(["wt/slice1/a.swc", "wt/slice2/b.swc", "ko/slice1/a.swc"]):
        write_cell(path, number)
    entries = [{"swc": name, "name": name} for name in ("wt", "ko")]
    assert [tree.group for tree in planned(entries)] == ["wt/slice1", "slice2", "ko/slice1"]
    assert {tree.group for tree in planned([one | {"group": "all"} for one in entries])} == {"all"}


def test_cells_whose_addresses_differ_only_in_the_query_need_no_names():
    files = [address(f"https://a.example/cells/get?id={number}", number) for number in range(3)]
    trees = planned([{"swc": file} for file in files])
    expected = [f"get-{file['sha256'][:8]}" for file in files]
    assert [tree.name for tree in trees] == [tree.cell for tree in trees] == expected


def test_a_copy_is_the_cell_that_it_was_made_of():
    for name in ("x", "x (1)"):
        write_cell(f"cells/{name}.swc", 0)
    trees = planned({"swc": "cells"})
    assert [(tree.name, tree.cell) for tree in trees] == [("x (1)", "x"), ("x", "x")]
