"""A run's datasets, as the claims look them up."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import xarray as xr

from dendrowave.datasets.lookup import by_size
from dendrowave.datasets.storage import open_dataset


class Results:
    """Datasets by "folder/name", such as "paper_sizes/ew"."""

    def __init__(self, datasets: Mapping[str, xr.Dataset]) -> None:
        self.datasets = dict(datasets)

    @classmethod
    def from_files(cls, paths: Iterable[str]) -> "Results":
        stored = (path for path in map(Path, paths) if path.suffix == ".nc")
        return cls({f"{path.parent.name}/{path.stem}": open_dataset(path) for path in stored})

    def F(self, experiment: str, method: str) -> xr.DataArray:
        """F in one of the paper's experiments, indexed by G."""
        return by_size(self.datasets[f"paper_{experiment}/{method}"])["F"]

    def ranges(self, experiment: str, method: str) -> xr.Dataset:
        return by_size(self.datasets[f"paper_{experiment}/{method}_dynamic_range"])
