"""What several test modules share."""

import csv
import itertools
from pathlib import Path

import numpy as np
import pytest

import dendrowave as dw

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests/data"
PARAMETERS = ("h", "p_lambda", "beta", "a", "p_delta", "p_gamma")
GRID = np.logspace(-9, 1, 41)


def reference_rows(name):
    with (DATA / "reference" / name).open() as file:
        return list(csv.DictReader(file))


def row_id(row):
    return "-".join(value for value in list(row.values())[:-1] if value)


def parameters_of(row):
    given = {name: float(row[name]) for name in PARAMETERS if name in row}
    if row.get("order"):
        given["order"] = row["order"]
    if row.get("memory"):
        given["memory"] = int(row["memory"])
    return given


def cayley_of(row):
    return dw.cayley_tree(float(row["G"]), int(row["k"]))


def outside_data(name):
    """A file of other people's, which the project does not carry."""
    path = ROOT.parent / "shared/data" / name
    if not path.is_file():
        pytest.skip(f"{name} is third-party data, and is not beside this checkout")
    return path


def random_tree(generator, size):
    """Stringy or bushy, and numbered in no order."""
    reach = generator.choice([1, 3, size])
    mothers = np.array([generator.integers(max(0, i - reach), i) for i in range(1, size)], int)
    number = generator.permutation(size)
    parents = np.full(size, -1)
    parents[number[1:]] = number[mothers]
    return dw.Tree.from_parents(parents)


def exact_rate(tree, h, p_lambda, beta=1.0, a=0.0, p_delta=1.0, p_gamma=0.5):
    """F of the Markov chain on all 3**N states, written from the model's rules alone."""
    states = list(itertools.product(range(3), repeat=len(tree)))
    transitions = []
    for state in states:
        row = np.ones(1)
        for site, own in enumerate(state):
            quiet = np.exp(-h * np.exp(a * tree.generation[site]))
            for other in np.flatnonzero(np.array(state) == 1):
                quiet *= 1 - p_lambda * (tree.parent[other] == site)
                quiet *= 1 - beta * p_lambda * (tree.parent[site] == other)
            leaves = (1 - quiet, p_delta, p_gamma)[own]
            row = np.kron(row, np.roll([1 - leaves, leaves, 0], own))
        transitions.append(row)
    equations = np.transpose(transitions) - np.eye(len(states))
    equations[0] = 1
    law = np.linalg.solve(equations, np.eye(len(states))[0])
    return law @ (np.array(states)[:, tree.parent.argmin()] == 1)
