"""Fit every curve of a table."""

from typing import Any

from dendrowave.analysis.fitting.groups import fit_groups, write_parameters
from dendrowave.datasets.storage import save_dataset
from dendrowave.readers.responses import read_responses


def run(inputs: list[str], outputs: list[str], columns: dict[str, Any], **options: Any) -> None:
    fits = fit_groups(read_responses(inputs[0], **columns), **options)
    save_dataset(fits, outputs[0])
    write_parameters(fits, outputs[1])
