"""The results of a run, as claims look them up."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd
import xarray as xr

from dendrowave.datasets.storage import open_dataset


class Results:
    """Datasets and CSV tables, each under "folder/name", such as "paper_sizes/ew"."""

    def __init__(
        self, datasets: Mapping[str, xr.Dataset], tables: Mapping[str, pd.DataFrame] | None = None
    ) -> None:
        self.datasets, self.tables = dict(datasets), dict(tables or {})

    @classmethod
    def from_files(cls, paths: Iterable[str]) -> "Results":
        """Read the .nc and .csv files among `paths`."""
        files = [(f"{path.parent.name}/{path.stem}", path) for path in map(Path, paths)]
        return cls(
            {name: open_dataset(path) for name, path in files if path.suffix == ".nc"},
            {name: pd.read_csv(path) for name, path in files if path.suffix == ".csv"},
        )
