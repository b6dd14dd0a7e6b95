"""Measure the spurious thresholds of 1S and 2S."""

from dendrowave.datasets.storage import save_dataset
from dendrowave.theories.thresholds import threshold_survey


def run(inputs: list[str], outputs: list[str]) -> None:
    save_dataset(threshold_survey(), outputs[0])
