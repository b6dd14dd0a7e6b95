"""What several test modules share."""

import csv
import itertools
from pathlib import Path

import numpy as np
import pytest

import dendrowave as dw
from dendrowave.datasets.curves import mean_and_error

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


def assert_agrees(runs, expected, expected_error=0.0):
    """The mean over realizations is within 4.5 combined standard errors."""
    mean, error = mean_and_error(runs)
    assert np.all(abs(mean - expected) <= 4.5 * np.hypot(error, expected_error))


def assert_same_cell(cell, expected):
    for name in ("parent", "region", "site_of_segment", "notes", "cautions"):
        np.testing.assert_array_equal(getattr(cell, name), getattr(expected, name), name)
    for name in ("length", "distance", "segments", "soma"):
        np.testing.assert_allclose(getattr(cell, name), getattr(expected, name), 1e-12, 1e-12)


def random_tree(generator, size):
    """Stringy or bushy, and numbered in no order."""
    reach = generator.choice([1, 3, size])
    mothers = np.array([generator.integers(max(0, i - reach), i) for i in range(1, size)], int)
    number = generator.permutation(size)
    parents = np.full(size, -1)
    parents[number[1:]] = number[mothers]
    return dw.Tree.from_parents(parents)


def exact_rate(tree, *model, **named):
    """F of the Markov chain."""
    return exact_chain(tree, *model, **named)[0][tree.parent.argmin()]


def exact_chain(tree, h, p_lambda, beta=1.0, a=0.0, p_delta=1.0, p_gamma=0.5):
    """Rates as [site] and onsets as [cause, site], of the Markov chain on all 3**N states.

    It is written from the model's rules alone.
    """
    states = np.array(list(itertools.product(range(3), repeat=len(tree))))
    transitions, onsets = [], np.zeros((len(states), 3, len(tree)))
    for state, starts in zip(states, onsets, strict=True):
        row = np.ones(1)
        for site, own in enumerate(state):
            no_stimulus = np.exp(-h * np.exp(a * tree.generation[site]))
            no_daughter = (1 - p_lambda) ** np.sum((state == 1) & (tree.parent == site))
            mother = tree.parent[site]
            no_mother = 1 - beta * p_lambda * (mother >= 0 and state[mother] == 1)
            quiet = np.cumprod([1, no_stimulus, no_daughter, no_mother])
            starts[:, site] = -np.diff(quiet) * (own == 0)
            leaves = (1 - quiet[-1], p_delta, p_gamma)[own]
            row = np.kron(row, np.roll([1 - leaves, leaves, 0], own))
        transitions.append(row)
    equations = np.transpose(transitions) - np.eye(len(states))
    equations[0] = 1
    law = np.linalg.solve(equations, np.eye(len(states))[0])
    return law @ (states == 1), np.tensordot(law, onsets, 1)
