"""Run a batch in its job.

Its warnings are stored in its dataset, so that every experiment that uses the batch gets them.
"""

import inspect
import json
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from dendrowave.datasets.joining import join_trees
from dendrowave.planning.tree_specs import TreeSpec, build_tree
from dendrowave.support.progress import reporting, within

_ATTRIBUTE = "warnings"
_UNRELATED_TO_RESULTS = (DeprecationWarning, FutureWarning, ResourceWarning)


def run_batch(
    function: Callable[..., Any],
    specs: Mapping[str, TreeSpec],
    files: Iterable[str],
    progress: Callable[[float], None],
    **settings: Any,
) -> Any:
    """Call a function on each tree, and join the datasets along `tree`.

    `files` are the job's input files. A function that has the parameters `spec` and `files` is also
    given the tree's spec and those files.
    """
    if isinstance(settings.get("realizations"), list):
        settings["realizations"] = range(*settings["realizations"])
    takes_spec = "spec" in inspect.signature(function).parameters
    results = {}
    messages: dict[str, list[str]] = {}
    with reporting("", len(specs), progress) as advanced, within(advanced):
        for label, spec in specs.items():
            with warnings.catch_warnings(record=True, action="default") as caught:
                extra = {"spec": spec, "files": files} if takes_spec else {}
                results[label] = function(tree=build_tree(spec, files), **extra, **settings)
            for warning in caught:
                if not issubclass(warning.category, _UNRELATED_TO_RESULTS):
                    messages.setdefault(label, []).append(str(warning.message))
    joined = join_trees(results)
    return joined.assign_attrs({_ATTRIBUTE: json.dumps(messages)}) if messages else joined


def reissue_warnings(batches: Iterable[Any], labels: Mapping[str, str]) -> None:
    """Remove the stored warnings from the batches, and issue each once, naming its trees.

    `labels` maps a tree's name in the experiment to its label in the batches.
    """
    names_by_message: dict[str, dict[str, None]] = {}
    for batch in batches:
        messages = json.loads(batch.attrs.pop(_ATTRIBUTE, "{}"))
        for name, label in labels.items():
            for message in messages.get(label, ()):
                names_by_message.setdefault(message, {})[name] = None
    for message, names in names_by_message.items():
        warnings.warn(f"{', '.join(names)}: {message}", stacklevel=2)
