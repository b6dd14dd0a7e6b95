"""What the user asked of a fit, checked once for all curves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dendrowave.analysis.fitting.arguments import (
    DEFAULT_METHOD,
    HELD,
    MODEL_SETTINGS,
    TABULATED,
    checked_number,
)
from dendrowave.analysis.fitting.models import Model
from dendrowave.analysis.fitting.shapes import Held
from dendrowave.analysis.fitting.tabulated import key_of, table_of
from dendrowave.model.settings import DEFAULTS
from dendrowave.model.trees import Tree, cayley_tree, check_tree
from dendrowave.support.arguments import refusal
from dendrowave.support.progress import reporting
from dendrowave.theories.catalogue import THEORIES, check_domain
from dendrowave.theories.solution import solve

_SEARCHED_SIZES = range(1, 21)
_STEEPEST = 100  # of a times G, by which the span of log h grows


@dataclass
class Options:
    method: str
    trees: list[Tree]
    settings: dict[str, Any]
    held: Held

    @classmethod
    def of(
        cls,
        G: float | Sequence[int] | None = None,
        method: str = DEFAULT_METHOD,
        tree: Tree | None = None,
        **numbers: float | None,
    ) -> "Options":
        numbers = {name: checked_number(name, value) for name, value in numbers.items()}
        settings: dict[str, Any] = {
            name: numbers.get(name, DEFAULTS[name]) for name in (*MODEL_SETTINGS, "p_delta")
        }
        if method not in (*TABULATED, *THEORIES):
            raise refusal("method", method, f"one of {', '.join([*TABULATED, *THEORIES])}")
        trees = _trees(G, tree, method)
        for one in trees:
            if math.isfinite(one.G) and abs(settings["a"]) * one.G > _STEEPEST:
                most = f"{_STEEPEST / one.G:.3g}"
                raise refusal("a", settings["a"], f"from -{most} to {most} in a fit at G={one.G}")
            if method in THEORIES:
                check_domain(method, one.G, settings)
            elif math.isinf(one.G):
                raise refusal("G", one.G, f"finite for {method}; try the method 1s or 2s")
        return cls(method, trees, settings, Held(**{name: numbers.get(name) for name in HELD}))

    @property
    def parameters(self) -> int:
        """How many are fitted."""
        return self.held.count(None) + (len(self.trees) > 1)

    def __str__(self) -> str:
        sizes = [tree.G for tree in self.trees]
        trees = f"Cayley trees, G from {min(sizes):g} to {max(sizes):g}"
        parts = [trees if len(sizes) > 1 else repr(self.trees[0]).strip("<>")]
        parts += [", ".join(f"{name}={value:g}" for name, value in self.settings.items())]
        held = self.held._asdict().items()
        parts += [f"{name} held at {value:g}" for name, value in held if value is not None]
        return f"{self.method}; {'; '.join(parts)}"

    @cached_property
    def models(self) -> list[Model]:
        """One for each tree."""
        method, settings = self.method, self.settings
        with reporting("responses to fit", len(self.trees)) as advanced:
            tables = [
                table_of(method, tree, settings, advanced) if method in TABULATED else None
                for tree in self.trees
            ]
        return [
            Model(key_of(method, tree, settings), method, tree, settings, table)
            for tree, table in zip(self.trees, tables, strict=True)
        ]


def _trees(G: float | Sequence[int] | None, tree: Tree | None, method: str) -> list[Tree]:
    if tree is not None:
        check_tree(tree)
        if G is not None:
            raise refusal("G", G, "left out when a tree is given")
        if tree.is_weighted and not solve("ew", tree, h=1, p_lambda=1)["F"] > 0:
            raise refusal("tree", tree, "weighted so that some stimulus can reach the root")
        return [tree]
    if G is None:
        G = math.inf if method == "2s" else _SEARCHED_SIZES
    trees = [cayley_tree(size) for size in dict.fromkeys(np.ravel(np.array(G, dtype=object)))]
    if not trees:
        raise refusal("G", G, "a number of generations, or a non-empty sequence of them")
    return trees
