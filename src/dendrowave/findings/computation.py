"""What one cell computes: the direction of a sweep, the place of inhibition, and gain control."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from dendrowave.analysis.jackknife import grouped_samples, jackknife_error
from dendrowave.analysis.ranges import dynamic_range
from dendrowave.findings.study import Entry, Study, Table, difference, our_statement
from dendrowave.paper.claims.claim import Claim
from dendrowave.paper.claims.criteria import at_least
from dendrowave.paper.claims.evidence import Evidence, Measured, only, smallest

_DELAYS = [1, 2, 4, 8]  # ms for each site
_PLACES = {
    "inhibition_on_path": "on the path",
    "inhibition_beyond": "beyond the synapse",
    "inhibition_other_stem": "on another stem",
}
_CONTROL = ("gain_coupling", {"p_lambda": 0.9})
_GAIN_CONTROLS = {
    "p_λ = 0.7": ("gain_coupling", {"p_lambda": 0.7}),
    "p_λ = 0.5": ("gain_coupling", {"p_lambda": 0.5}),
    "every site inhibited at 0.25 kHz": ("gain_inhibition", {"shunt_rate": 0.251}),
    "every site inhibited at 0.59 kHz": ("gain_inhibition", {"shunt_rate": 0.588}),
    "the soma inhibited at 0.25 kHz": ("gain_soma", {"shunt_rate": 0.251}),
    "the soma inhibited at 0.59 kHz": ("gain_soma", {"shunt_rate": 0.588}),
}


def _evoked(run: Evidence, experiment: str) -> xr.Dataset:
    return run.dataset(f"{experiment}/evoked_response").squeeze()


def _sweeps(run: Evidence) -> Iterator[Entry]:
    evoked = _evoked(run, "direction")
    for beta in (1, 0):
        for sign, direction in ((-1, "towards the soma"), (1, "away")):
            for delay in _DELAYS:
                point = evoked.sel(beta=beta, sweep_delay=sign * delay)
                count, error = point["spike_count"].item(), point["spike_count_error"].item()
                yield Entry(f"β = {beta}, {direction}", f"{delay} ms a site", count, error, 2)


def _preference(run: Evidence) -> Measured:
    """The least excess of spikes in an outward sweep over an inward one, at 1 to 4 ms a site."""
    evoked, delays = _evoked(run, "direction"), _DELAYS[:3]
    inward = evoked.assign_coords(sweep_delay=-evoked["sweep_delay"]).sel(sweep_delay=delays)
    return smallest(difference(evoked.sel(sweep_delay=delays), inward, "spike_count"))


def _added_spikes(run: Evidence, experiment: str) -> Any:
    """The spikes that the synapse adds to those of the background, with their `error`."""
    evoked = _evoked(run, experiment)
    return difference(evoked.isel(synapse_rate=1), evoked.isel(synapse_rate=0), "spike_count")


def _inhibition(run: Evidence) -> Iterator[Entry]:
    for h, background in ((0, "no background"), (1e-3, "h = 0.001 kHz")):
        for experiment, place in _PLACES.items():
            for point in _added_spikes(run, experiment).sel(h=h):
                rate = point["shunt_rate"].item()
                column = f"at {rate:g} kHz" if rate else "no inhibition"
                yield Entry(
                    f"{place}, {background}", column, point.item(), point["error"].item(), 2
                )


def _advantage_of_the_path(run: Evidence) -> Measured:
    """How many more of the synapse's spikes pass inhibition off the path than on it, at least."""
    on_path, *others = (_added_spikes(run, name).sel(shunt_rate=1) for name in _PLACES)
    off_path = xr.concat(others, "place", coords="all").assign_coords(place=[*_PLACES.values()][1:])
    error = np.hypot(off_path["error"].variable, on_path["error"].variable)
    return smallest((off_path - on_path.variable).assign_coords(error=error))


def _ranges(run: Evidence, experiment: str, where: dict[str, float]) -> xr.Dataset:
    """The measures of one response curve, for each jackknife `sample` of its trials."""
    spikes = run.dataset(f"{experiment}/trials")["spikes"].sel(where).squeeze()
    rates = grouped_samples(spikes.mean("step").transpose("realization", "h").data)
    return dynamic_range(xr.Dataset({"F": (("sample", "h"), rates)}, {"h": spikes["h"].data}))


def _changes(run: Evidence, condition: str) -> dict[str, xr.DataArray]:
    """How a condition changes the response of the control, for each jackknife sample."""
    changed, control = _ranges(run, *_GAIN_CONTROLS[condition]), _ranges(run, *_CONTROL)
    shifts = {
        f"{name} (dB)": 10 * xr.ufuncs.log10(changed[name] / control[name])
        for name in ("h10", "h50", "h90")
    }
    return shifts | {
        "Δ (dB)": changed["delta"] - control["delta"],
        "F_max (%)": 100 * (changed["F_max"] / control["F_max"] - 1),
    }


def _gain_control(run: Evidence) -> Iterator[Entry]:
    for condition in _GAIN_CONTROLS:
        for column, samples in _changes(run, condition).items():
            yield Entry(condition, column, samples[0].item(), float(jackknife_error(samples.data)))


def _loss_of_highest_rate(run: Evidence) -> Measured:
    coupling, inhibition = (
        _changes(run, condition)["F_max (%)"]
        for condition in ("p_λ = 0.5", "every site inhibited at 0.59 kHz")
    )
    return only(coupling - inhibition)


STUDY = Study(
    reads=[
        *(f"experiments/{name}/evoked_response.nc" for name in ("direction", *_PLACES)),
        *(f"experiments/gain_{name}/trials.nc" for name in ("coupling", "inhibition", "soma")),
    ],
    tables=[
        Table("direction", "Sweeps along a cell's longest path", "the soma's spikes", _sweeps),
        Table("inhibition", "The place of inhibition", "spikes added in 200 ms", _inhibition),
        Table(
            "gain_control", "Coupling against inhibition", "change from p_λ = 0.9", _gain_control
        ),
    ],
    statements=[
        our_statement(
            "direction",
            "A CA1 cell fires more for a sweep away from its soma, even without back-propagation.",
            Claim(
                "direction",
                "least excess of an outward over an inward sweep, at 1 to 4 ms a site",
                at_least(0.1, 0.05, "spikes"),
                _preference,
            ),
        ),
        our_statement(
            "inhibition",
            "Inhibition on a synapse's path to the soma does more than inhibition off it.",
            Claim(
                "inhibition",
                "least excess of added spikes with inhibition at 1 kHz off the path over on it",
                at_least(0.5, 0.25, "spikes"),
                _advantage_of_the_path,
            ),
        ),
        our_statement(
            "gain_control",
            "Inhibition lowers the highest rate, and a weaker coupling does not.",
            Claim(
                "gain_control",
                "loss of F_max with every site inhibited, beyond that at the matching coupling",
                at_least(5, 2, "%"),
                _loss_of_highest_rate,
            ),
        ),
    ],
)
