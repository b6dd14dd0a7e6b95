"""A run's datasets, as figures and claims look them up."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import xarray as xr

from dendrowave.datasets.storage import open_dataset


class Results:
    """Datasets by "folder/name", such as "paper_sizes/ew", and users' files by checksum."""

    def __init__(self, datasets: Mapping[str, xr.Dataset], files: Iterable[Path] = ()) -> None:
        self.datasets = dict(datasets)
        self.files = {path.name: path for path in files}

    @classmethod
    def from_files(cls, paths: Iterable[str]) -> "Results":
        files = [Path(path) for path in paths]
        stored = (path for path in files if path.suffix == ".nc")
        return cls(
            {f"{path.parent.name}/{path.stem}": open_dataset(path) for path in stored}, files
        )

    def F(self, experiment: str, method: str) -> xr.DataArray:
        """F in one of the paper's experiments, indexed by G."""
        return self._by_size(f"paper_{experiment}/{method}")["F"]

    def ranges(self, experiment: str, method: str) -> xr.Dataset:
        return self._by_size(f"paper_{experiment}/{method}_dynamic_range")

    def _by_size(self, key: str) -> xr.Dataset:
        return self.datasets[key].swap_dims(tree="G").sortby("G")


def shared_values(name: str, *arrays: xr.DataArray) -> list[float]:
    """The values of a coordinate that all of the arrays have."""
    return sorted(set.intersection(*(set(np.ravel(array[name]).tolist()) for array in arrays)))
