"""The options of a fit, which are checked once and then used for every curve of a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dendrowave.analysis.fitting.arguments import (
    DEFAULT_METHOD,
    HELD,
    MODEL_SETTINGS,
    TABULATED,
    checked_number,
    checked_shared,
)
from dendrowave.analysis.fitting.domain import check_size, sizes_to_fit
from dendrowave.analysis.fitting.models import Model, model_of
from dendrowave.analysis.fitting.scales import Held
from dendrowave.model.settings import DEFAULTS
from dendrowave.model.trees import Tree, cayley_tree, check_tree, site_count
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.progress import reporting
from dendrowave.theories.catalogue import THEORIES
from dendrowave.theories.solution import solve


@dataclass
class Options:
    method: str
    trees: list[Tree]
    settings: dict[str, Any]
    held: Held
    shared: tuple[str, ...] | None  # None if each curve is fitted by itself

    @classmethod
    def of(
        cls,
        G: float | Sequence[int] | None = None,
        method: str = DEFAULT_METHOD,
        tree: Tree | None = None,
        shared: str | Sequence[str] | None = None,
        **numbers: float | None,
    ) -> "Options":
        numbers = {name: checked_number(name, value) for name, value in numbers.items()}
        settings: dict[str, Any] = {
            name: numbers.get(name, DEFAULTS[name]) for name in (*MODEL_SETTINGS, "p_delta")
        }
        if method not in (*TABULATED, *THEORIES):
            raise invalid_argument("method", method, f"one of {', '.join([*TABULATED, *THEORIES])}")
        held = Held(**{name: numbers.get(name) for name in HELD})
        if tree is not None:
            _check_given_tree(tree, G, held)
        trees = [tree] if tree else [cayley_tree(size) for size in sizes_to_fit(G, method)]
        for candidate in trees:
            check_size(method, candidate.G, site_count(candidate), settings)
        return cls(method, trees, settings, held, checked_shared(shared))

    @property
    def parameters(self) -> int:
        """The number of parameters estimated for one curve. G counts if it is searched."""
        return self.held.count(None) + (len(self.trees) > 1)

    @property
    def held_values(self) -> dict[str, float]:
        return {name: value for name, value in self.held._asdict().items() if value is not None}

    def __str__(self) -> str:
        sizes = [tree.G for tree in self.trees]
        trees = f"Cayley trees, G from {min(sizes):g} to {max(sizes):g}"
        parts = [trees if len(sizes) > 1 else repr(self.trees[0]).strip("<>")]
        parts += [", ".join(f"{name}={value:g}" for name, value in self.settings.items())]
        parts += [f"{name} held at {value:g}" for name, value in self.held_values.items()]
        if self.shared is not None:
            parts += [f"the groups share {', '.join(['the tree', *self.shared])}"]
        return f"{self.method}; {'; '.join(parts)}"

    @cached_property
    def models(self) -> list[Model]:
        """The model of each tree. The first use may have to simulate, and so shows progress."""
        with reporting("responses to fit", len(self.trees)) as advanced:
            return [model_of(self.method, tree, self.settings, advanced) for tree in self.trees]


def _check_given_tree(tree: Tree, G: Any, held: Held) -> None:
    """Refuse a tree that comes with G, or whose root cannot fire at any coupling to be tried."""
    check_tree(tree)
    if G is not None:
        raise invalid_argument("G", G, "left out when a tree is given")
    strongest = 1 if held.p_lambda is None else held.p_lambda
    if tree.is_weighted and not solve("ew", tree, h=1, p_lambda=strongest)["F"] > 0:
        allowed = f"weighted so that some stimulus can reach the root at p_lambda={strongest:g}"
        raise invalid_argument("tree", tree, allowed)
