"""The long name and the units of every variable."""

from typing import Any

from dendrowave.model.settings import SETTINGS

LABELS = {name: (setting.meaning, setting.units) for name, setting in SETTINGS.items()} | {
    "F": ("firing rate of the root", "kHz"),
    "F_min": ("firing rate as h tends to 0", "kHz"),
    "F_max": ("firing rate as h tends to infinity", "kHz"),
    "root_drive": ("factor of the root's stimulus rate", "1"),
    "weakest_drive": ("least factor of the stimulus rate above 0", "1"),
    "strongest_drive": ("greatest factor of the stimulus rate", "1"),
    "even_drive": ("1 if all sites have the same drive, else 0", "1"),
    "driven": ("share of the sites that have a drive above 0", "1"),
    "realization": ("independent realization", "1"),
    "order": ("priority order of the excitation components", "1"),
    "tree": ("name of the tree", "1"),
    "G": ("last generation", "1"),
    "k": ("daughters per site of a Cayley tree", "1"),
    "sites": ("number of sites", "1"),
    "delta": ("dynamic range", "dB"),
    "delta_error": ("standard error of the dynamic range", "dB"),
    "h10": ("stimulus rate at 10% of the response range", "kHz"),
    "h50": ("stimulus rate at 50% of the response range", "kHz"),
    "h90": ("stimulus rate at 90% of the response range", "kHz"),
    "rate": ("chance that a site is active", "kHz"),
    "onsets": ("spikes that start, per site", "kHz"),
    "cause": ("what starts a spike", "1"),
    "generation": ("distance from the root", "1"),
    "site": ("number of the site", "1"),
    "site_count": ("sites in the generation", "1"),
    "step": ("step after the burn-in", "ms"),
    "state": ("0 quiescent, 1 active, 2 refractory", "1"),
    "spikes": ("1 where a spike starts at the root", "1"),
    "site_spikes": ("1 where a spike starts at the site", "1"),
    "envelope": ("factor of the stimulus rate", "1"),
    "spike_count": ("spikes in the avalanche", "1"),
    "reached": ("sites of the generation that spike in the avalanche", "1"),
    "reaches_root": ("whether the root fires in the avalanche", "1"),
    "window": ("steps in which the root's spikes are counted", "ms"),
    "h_low": ("weakest stimulus rate that is told from none", "kHz"),
    "h_high": ("strongest stimulus rate that is told from a saturating one", "kHz"),
    "levels": ("stimuli from h_low to h_high, each just told from the one before", "1"),
    "group": ("group of observations", "1"),
    "lifetime": ("steps until no site is active", "ms"),
}
# With p_delta < 1 a spike counts in every step that it lasts, so these are not firing rates.
_WITH_LASTING_SPIKES = {
    "F": ("share of time that the root is active", "1"),
    "F_min": ("share of time active as h tends to 0", "1"),
    "F_max": ("share of time active as h tends to infinity", "1"),
    "rate": ("chance that a site is active", "1"),
}

_SHARED_RANDOM_NUMBERS = (
    "All trees and points of one realization share their random numbers, so their spike trains are "
    "correlated. Only different realizations are independent. For trains of different trees or "
    "points that are independent, use trials() with a seed for each."
)


SPIKE_RATE = ("spikes that start at the root", "kHz")
_KINDS_WITH_SPIKE_RATE = ("spike_statistics", "frequency_response")


def has_spike_rate(dataset: Any) -> bool:
    """Whether the dataset's `rate` counts the root's spikes, and not the time a site is active.

    A dataset that was made from the array alone has no kind, so then the array's label decides.
    """
    if "rate" not in dataset:
        return False
    if "kind" in dataset.attrs:
        return dataset.attrs["kind"] in _KINDS_WITH_SPIKE_RATE
    return "rate_error" in dataset or dataset["rate"].attrs.get("long_name") == SPIKE_RATE[0]


def has_lasting_spikes(values: Any) -> bool:
    """Whether a dataset or array holds any point with p_delta < 1."""
    return "p_delta" in values.coords and bool((values["p_delta"] < 1).any())


def input_names(values: Any) -> list[str]:
    """The names of the inputs of trials, from a dataset or array of them."""
    courses = (name for name, course in values.coords.items() if "inhibits" in course.attrs)
    return [str(name).removesuffix("_level") for name in courses]


def time_courses(values: Any) -> dict[str, Any]:
    """The coordinates of trials that give the envelope and each input's level, step by step."""
    names = ["envelope", *(f"{name}_level" for name in input_names(values))]
    return {
        name: values[name]
        for name in names
        if "step" in getattr(values.coords.get(name), "dims", ())
    }


def with_labels(dataset: Any) -> Any:
    """Give each variable its long name and units, in place. Labels that a user set are kept."""
    labels = LABELS | (_WITH_LASTING_SPIKES if has_lasting_spikes(dataset) else {})
    for name, variable in dataset.variables.items():
        own = variable.attrs.get("long_name"), variable.attrs.get("units")
        if name in labels and own in ((None, None), LABELS[name]):
            variable.attrs["long_name"], variable.attrs["units"] = labels[name]
    if dataset.attrs.get("kind") == "simulation" and "spikes" in dataset.variables:
        dataset.variables["spikes"].attrs.setdefault("comment", _SHARED_RANDOM_NUMBERS)
    return dataset
