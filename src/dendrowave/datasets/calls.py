"""What the public functions that run the model have in common: the loop over trees and passes."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, ParamSpec, TypeVar

from dendrowave.datasets.joining import join_trees, join_values
from dendrowave.model.run import Run
from dendrowave.model.trees import Tree, check_tree
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.messages import warn
from dendrowave.support.progress import reporting, within

if TYPE_CHECKING:
    import xarray as xr

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_KEYWORDS_OF_TRIALS = ("inputs", "record", "envelope")


def run_on_trees(
    label: str,
    given: Tree | Mapping[str, Tree],
    run: Run,
    check: Callable[[Tree, Run], Iterable[str] | None],
    compute: Callable[[Tree, Run], xr.Dataset],
    check_together: Callable[[list[Tree], Run], None] | None = None,
) -> xr.Dataset:
    """Call `compute` for each tree and each pass of the run, and join the datasets.

    `check` raises if a tree cannot be run, and may return warnings. All trees are checked first, so
    that a mistake in the last one does not waste the work on the others. After that,
    `check_together` raises if the trees' results cannot be joined. `label` names the progress bar.
    """
    trees = named_trees(given)
    passes = list(run.passes(len(trees)))
    cautions: list[str] = []
    for name, tree in trees.items():
        try:
            for single_pass in passes:
                cautions += check(tree, single_pass) or ()
        except ValueError as error:
            if not isinstance(given, Mapping):
                raise
            raise ValueError(f"{error} (for the tree {name!r})") from None
    if check_together:
        check_together(list(trees.values()), passes[0])
    for caution in dict.fromkeys(cautions):
        warn(caution)
    results = {}
    with reporting(label, len(trees) * len(passes)) as advanced, within(advanced):
        for name, tree in trees.items():
            try:
                parts = [compute(tree, single_pass) for single_pass in passes]
            except MemoryError:  # `check` can only estimate the memory
                raise MemoryError(
                    f"{label} ran out of memory on {tree!r}. Use a smaller tree, or fewer points, "
                    "realizations or steps"
                ) from None
            results[name] = join_values(parts, run.separate)
    return join_trees(results) if isinstance(given, Mapping) else results[""]


def named_trees(given: Tree | Mapping[str, Tree]) -> Mapping[str, Tree]:
    """Check the argument `tree`, and return it as a mapping. A single tree gets the name ""."""
    trees = given if isinstance(given, Mapping) else {"": given}
    if not trees or not all(isinstance(name, str) for name in trees):
        raise invalid_argument(
            "tree", given, "a tree, or a non-empty mapping from names (text) to trees"
        )
    for tree in trees.values():
        check_tree(tree)
    return trees


def points_to_trials(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """If the function is given a keyword that only `trials` takes, raise an error that says so."""

    @functools.wraps(function)
    def call(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        for name in _KEYWORDS_OF_TRIALS:
            if name in keywords:
                raise TypeError(
                    f"{function.__name__}() takes no `{name}`, since it gives the response to a "
                    "steady stimulus. Use trials() for inputs, envelopes and recordings in time, "
                    "or tree.weighted(drive=...) for a steady stimulus that differs between sites"
                )
        return function(*arguments, **keywords)

    return call
