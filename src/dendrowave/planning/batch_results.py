"""A batch's dataset holds each tree's warnings, so that they last as long as it does."""

import json
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from dendrowave.datasets.joining import join_trees
from dendrowave.planning.tree_specs import TreeSpec, build_tree
from dendrowave.support.progress import reporting, within

_ATTRIBUTE = "warnings"


def run_batch(
    function: Callable[..., Any],
    specs: Mapping[str, TreeSpec],
    cells: Iterable[str],
    progress: Callable[[float], None],
    **settings: Any,
) -> Any:
    """Join what one of the library's functions gives for each tree."""
    if "realizations" in settings:
        settings["realizations"] = range(*settings["realizations"])
    results, noted = {}, {}
    with reporting("", len(specs), progress) as advanced, within(advanced):
        for label, spec in specs.items():
            with warnings.catch_warnings(record=True, action="default") as caught:
                results[label] = function(tree=build_tree(spec, cells), **settings)
            if messages := [str(one.message) for one in caught if _concerns_results(one.category)]:
                noted[label] = messages
    joined = join_trees(results)
    return joined.assign_attrs({_ATTRIBUTE: json.dumps(noted)}) if noted else joined


def give_warnings(batches: Iterable[Any], labels: Mapping[str, str]) -> None:
    """Take the warnings off the batches, and give each once, with the names of its trees."""
    trees: dict[str, dict[str, None]] = {}
    for batch in batches:
        noted = json.loads(batch.attrs.pop(_ATTRIBUTE, "{}"))
        for name, label in labels.items():
            for message in noted.get(label, ()):
                trees.setdefault(message, {})[name] = None
    for message, names in trees.items():
        warnings.warn(f"{', '.join(names)}: {message}", stacklevel=2)


def _concerns_results(category: type[Warning]) -> bool:
    return not issubclass(category, DeprecationWarning | FutureWarning | ResourceWarning)
