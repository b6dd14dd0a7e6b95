"""What a kind of result is planned from, and the checks that several kinds share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from dendrowave.model.settings import many_runs
from dendrowave.model.weights import WEIGHTS
from dendrowave.support.limits import MAX_SITES

if TYPE_CHECKING:  # these modules import the schema, which imports this one
    from dendrowave.planning.cohorts import PlannedTree
    from dendrowave.planning.config.schema import Experiment
    from dendrowave.planning.inputs import Inputs

Settings = dict[str, Any]


class Request(NamedTuple):
    """One experiment of the config, with its trees."""

    experiment: Experiment
    # seed, steps, burn_in and realizations: the experiment's own, or else the top-level ones
    run: dict[str, int]
    trees: list[PlannedTree]
    files: Inputs  # the run's input files; a kind adds those that it reads

    def run_count(self, key: str) -> int:
        """How many "trials" or "avalanches" to run. The top-level `realizations` is not used."""
        section = getattr(self.experiment, key)
        default = many_runs(key)["realizations"].default
        return int(section.realizations or self.experiment.realizations or default)


def unweighted_key(tree: PlannedTree) -> str:
    """A key that is equal for trees that differ only in their drive or coupling."""
    return str([(name, value) for name, value in tree.spec.items() if name not in WEIGHTS])


def check_tree_sizes(request: Request, _: Settings) -> None:
    """Refuse a tree that is too large to simulate."""
    largest = max(request.trees, key=lambda tree: tree.sites)
    if largest.sites > MAX_SITES:
        too_many = f"{largest.sites:.3g} sites, and a simulation takes up to {MAX_SITES:,}"
        raise ValueError(f"the tree {largest.name} has {too_many}")


def check_site(subject: str, site: int, trees: list[PlannedTree]) -> None:
    """Refuse a site number that some tree lacks. `subject` starts the message.

    A cell at a URL has not been downloaded yet, so its job checks it instead.
    """
    for tree in trees:
        if site >= tree.sites and "://" not in tree.origin:
            raise ValueError(
                f"{subject} {site}, but {tree.name} has {tree.sites:,.0f} sites, numbered from 0"
            )
