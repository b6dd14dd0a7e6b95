"""Choose the layout of an experiment's figures. Their scripts and their captions both read it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from dendrowave.model.settings import MODEL
from dendrowave.planning.cohorts import PlannedTree
from dendrowave.planning.conditions import has_paired_conditions
from dendrowave.planning.config.schema import Experiment
from dendrowave.support.limits import MAX_SHOWN_TREES


def figure_layout(experiment: Experiment, trees: Sequence[PlannedTree]) -> dict[str, Any]:
    swept = [name for name in MODEL if np.size(experiment.parameters[name]) > 1]
    x = swept[0] if swept else "h"
    is_crowded = len(trees) > MAX_SHOWN_TREES
    specs_without_G = {str(tree.spec | {"G": None}) for tree in trees}
    only_G_varies = len(specs_without_G) == 1 < len(trees)
    is_size_series = only_G_varies and all(math.isfinite(tree.G) for tree in trees)
    return {
        "x": x,  # the parameter against which F is drawn
        "other_swept": swept[1:],
        "is_size_series": is_size_series,
        # A cohort's figure summarizes all trees. The other layout has a row for each of a few.
        "is_cohort": is_crowded and x == "h" and not is_size_series,
        "is_cohort_readout": is_crowded and not is_size_series and not experiment.show,
        "has_ranges": experiment.dynamic_range and x == "h",
        "has_several_trees": len(trees) > 1,
        "has_cells": any(tree.origin for tree in trees),
        "has_weighted_cells": any(tree.origin and tree.is_weighted for tree in trees),
        "is_one_cell": len({(tree.cell, tree.group) for tree in trees}) == 1,
        "has_changes": has_paired_conditions(tree._asdict() for tree in trees),
    }
