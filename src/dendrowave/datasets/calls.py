"""Make a public function from one that takes a single tree and the description of a run."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any

from dendrowave.datasets.joining import join_trees, join_values
from dendrowave.model.run import Run
from dendrowave.model.settings import Setting
from dendrowave.model.trees import Tree, check_tree
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.progress import reporting, within

Function = Callable[..., Any]


def takes(
    accepted: Mapping[str, Setting], takes_several: bool = True
) -> Callable[[Function], Function]:
    """Put these settings, as keywords, in the place of a function's last argument, `run`.

    If it `takes_several`, its `tree` may be a mapping of named trees, and each swept setting
    a sequence.
    """

    def publish(compute: Function) -> Function:
        *leading, _ = inspect.signature(compute).parameters.values()
        keywords = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=one.default)
            for name, one in accepted.items()
        ]
        signature = inspect.Signature([*leading, *keywords])

        @functools.wraps(compute)
        def call(*arguments: Any, **named: Any) -> Any:
            try:
                given = signature.bind(*arguments, **named).arguments
            except TypeError as error:
                raise TypeError(f"{compute.__name__}() {error}") from None
            *others, tree = (given.pop(one.name) for one in leading)
            trees = _named_trees(tree)
            run = Run.of(accepted, **given)
            if not takes_several:
                check_tree(tree)
                for name in (*run.sweep.dims, *run.separate):
                    raise invalid_argument(
                        name, run[name], "a single number, since this is one run"
                    )
            passes, results = list(run.passes(len(trees))), {}
            count = len(trees) * len(passes)
            with reporting(compute.__name__, count) as advanced, within(advanced):
                for name, one in trees.items():
                    parts = []
                    for part in passes:  # a loop, so that a warning points at the caller's line
                        parts.append(compute(*others, one, part))
                    results[name] = join_values(parts, run.separate)
            return join_trees(results) if isinstance(tree, Mapping) else results[""]

        call.__signature__ = signature  # type: ignore[attr-defined]
        return call

    return publish


def _named_trees(given: Any) -> Mapping[str, Tree]:
    trees = given if isinstance(given, Mapping) else {"": given}
    if not trees or not all(isinstance(name, str) for name in trees):
        raise invalid_argument(
            "tree", given, "a tree, or a non-empty mapping from names (text) to trees"
        )
    for tree in trees.values():
        check_tree(tree)
    return trees
