"""Theories and fits, once compiled."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import dendrowave as dw
from benchmarks.measuring import CURVE, Row, median_seconds

# For either version: it prints the seconds that a curve takes once compiled, and its values.


def stringy_tree(sites: int) -> dw.Tree:
    """A random binary tree, with the depth of a Purkinje cell."""
    generator, parents, tips = np.random.default_rng(0), [-1, 0], [1]
    while len(parents) < sites:
        tip = tips.pop(max(0, len(tips) - generator.geometric(0.03)))
        tips += [len(parents), len(parents) + 1]
        parents += [tip, tip]
    return dw.Tree.from_parents(parents)


def theories() -> Iterator[Row]:
    cayley, cell = dw.cayley_tree(20), stringy_tree(600)
    for method, tree, limit in (
        ("ew", cayley, 0.01),
        ("pair", cayley, 1),
        ("pair", cell, 30),
        ("pair_cause", cayley, None),
    ):
        dw.solve(method, tree, h=1, p_lambda=0.5)
        tasks = (
            partial(dw.solve, method, tree, h=CURVE, p_lambda=p_lambda) for p_lambda in (0.7, 1)
        )
        times = median_seconds(*tasks, rounds=5 if limit and limit <= 1 else 1)
        where = "G=20" if tree is cayley else f"600 sites in {tree.G} generations"
        goal = (f"≤ {limit:g} s", max(times) <= limit) if limit else ()
        yield Row(
            f"`{method}`, 41 points, {where}, p_λ = 0.7 and 1",
            f"{times[0]:.2g} s and {times[1]:.2g} s",
            *goal,
        )
