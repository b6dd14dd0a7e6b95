"""Tell from their provenance whether datasets are smaller than the paper's, or differ from it."""

from collections.abc import Iterable

import xarray as xr

from dendrowave.datasets.storage import provenance_of
from dendrowave.paper.design import EXPERIMENTS, REALIZATIONS, STEPS


def notice(datasets: Iterable[tuple[str, xr.Dataset]]) -> str:
    """The notice to print on a figure of these (experiment, dataset) pairs, or "" if none."""
    notices = set()
    for name, dataset in datasets:
        if name not in EXPERIMENTS:
            continue
        record, design = provenance_of(dataset), EXPERIMENTS[name]
        record = record.get("source", record)
        if (
            record.get("steps", STEPS) < STEPS
            or record.get("realizations", REALIZATIONS) < REALIZATIONS
            or not set(design.sizes) <= set(dataset["G"].data)
        ):
            notices.add("Reduced run: smaller than the paper's simulations")
        usual = design.scalars | {"k": 2}
        if any((dataset[key] != usual[key]).any() for key in usual.keys() & dataset.coords.keys()):
            notices.add("Parameters differ from the paper's")
    return ". ".join(sorted(notices, reverse=True))
