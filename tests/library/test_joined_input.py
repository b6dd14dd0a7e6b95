"""Analyses of datasets that a user has joined, padded or derived."""

import tracemalloc

import numpy as np
import pytest
import xarray as xr

import dendrowave as dw

FIVE = dw.Tree.from_parents([-1, 0, 0, 1, 1])
RATES = np.logspace(-4, 1, 21)


@pytest.fixture(scope="module")
def runs():
    return dw.simulate(FIVE, h=RATES, p_lambda=0.5, steps=20_000, keep_spikes=True)


def overlapping(dataset, dim, position, factor=1):
    """Two parts that share one value of `dim`, joined again."""
    second = dataset.isel({dim: slice(position, None)})
    second = second.assign_coords({dim: second[dim] * factor})
    return xr.concat([second, dataset.isel({dim: slice(position + 1)})], dim)


@pytest.mark.parametrize("factor", [1, 1 + 1e-15])
@pytest.mark.parametrize("function", [dw.readout_range, dw.dynamic_range])
def test_a_stimulus_that_two_joined_grids_share_counts_once(runs, function, factor):
    for position in (8, 12):
        xr.testing.assert_allclose(
            function(overlapping(runs, "h", position, factor)), function(runs)
        )


def test_a_coupling_that_two_joined_grids_share_counts_once():
    couplings = np.linspace(0.2, 1, 9)
    life = dw.survival(
        dw.cayley_tree(4), p_lambda=couplings, p_delta=0.3, steps=200, realizations=20
    )
    expected = dw.critical_coupling(life)
    position = np.searchsorted(couplings, expected["p_lambda_c"].item())
    xr.testing.assert_equal(dw.critical_coupling(overlapping(life, "p_lambda", position)), expected)
    with pytest.raises(ValueError, match="lifetime=-1"):
        dw.critical_coupling(life.where(life["lifetime"] < np.inf, -1))


@pytest.mark.filterwarnings("ignore:spike statistics")
@pytest.mark.parametrize("function", [dw.dynamic_range, dw.spike_statistics, dw.evoked_response])
def test_a_run_that_is_joined_to_its_own_copy_has_no_smaller_errors(runs, function):
    strong = runs if function is dw.dynamic_range else runs.isel(h=-1)
    xr.testing.assert_equal(function(xr.concat([strong, strong], "realization")), function(strong))


@pytest.mark.parametrize("padding", [-1, 2, np.nan, 0.5])
@pytest.mark.parametrize("function", [dw.spike_statistics, dw.readout_range, dw.evoked_response])
def test_padded_trains_are_refused_by_their_value(runs, function, padding):
    short = runs.isel(step=slice(200))
    with pytest.raises(ValueError, match=f"spikes holds the value {padding}"):
        function(short.assign(spikes=short["spikes"].where(short["step"] < 190, padding)))


@pytest.mark.parametrize("function", [dw.dynamic_range, dw.readout_range])
def test_a_grid_in_logarithms_is_refused(runs, function):
    with pytest.raises(ValueError, match="h=-4"):
        function(runs.assign_coords(h=np.log10(RATES)))


@pytest.mark.filterwarnings("ignore:spike statistics")
def test_the_range_of_a_spike_rate_is_that_of_F_with_lasting_spikes_too():
    lasting = dw.simulate(
        FIVE, h=np.logspace(-6, 1, 22), p_lambda=0, p_delta=0.5, steps=40_000, keep_spikes=True
    )
    statistics = dw.spike_statistics(lasting)
    of_spikes, of_F = dw.dynamic_range(statistics, of="rate"), dw.dynamic_range(lasting)
    assert of_spikes["delta"].item() == pytest.approx(of_F["delta"].item(), abs=0.2)
    assert of_spikes["F_max"] == of_F["F_max"] / 2 and of_spikes["F_max"].units == "kHz"
    with pytest.raises(ValueError, match='must be "rate"'):
        dw.dynamic_range(statistics)


def test_the_range_under_an_input_has_its_plateaus_measured():
    inputs = {"shunt": dw.Input("all", np.log(2), inhibits=True), "drive": dw.Input("all", 0.1)}
    model = {"h": [0, *RATES[4:], 20], "p_lambda": 0, "inputs": inputs}
    runs = dw.trials(dw.cayley_tree(0), **model, steps=400, burn_in=50)
    ranges = dw.dynamic_range(dw.spike_statistics(runs), of="rate")
    for name, p_h in (("F_min", -np.expm1(-0.1)), ("F_max", 1)):
        assert ranges[name].item() == pytest.approx(1 / (3 + 2 / p_h), rel=0.03)
    with pytest.warns(UserWarning) as caught:
        dw.readout_range(runs.isel(h=slice(1, None)))
    assert "an input makes the root fire without a stimulus" in str(caught[-1].message)


@pytest.mark.filterwarnings("ignore:spike statistics", "ignore:dynamic range")
def test_ignition_is_detected_under_an_input_too():
    model = {"h": [0, *RATES], "p_lambda": 0.9, "p_delta": 0.1, "steps": 300, "realizations": 20}
    runs = dw.trials(dw.cayley_tree(3), **model, inputs={"shunt": dw.Input(1, 0.1, inhibits=True)})
    with pytest.warns(UserWarning, match="may keep itself active"):
        dw.dynamic_range(dw.spike_statistics(runs), of="rate")


def test_the_echo_of_EW_inside_a_tree_does_not_contradict_its_settings():
    chain = dw.Tree.from_parents([-1, 0, 1, 2])
    inside = dw.solve("ew", chain, h=np.logspace(-5, 1, 25), p_lambda=0.9, resolve="generation")
    assert dw.dynamic_range(inside, of="rate")["delta"].notnull().all()


def test_only_a_stimulus_that_changes_in_time_is_said_to_change():
    model = {"h": 0.1, "p_lambda": 0.5, "realizations": 20}
    levels = [dw.trials(FIVE, **model, envelope=[level] * 300) for level in (1, 2)]
    assert dw.spike_statistics(xr.concat(levels, "level", coords="all"))["rate"].diff("level") > 0
    pulses = dw.trials(FIVE, **model, inputs={"pulse": dw.Input(0, 1, duration=[5, 1000])})
    with pytest.warns(
        UserWarning, match=r"1 point \(pulse_duration=5\): the input 'pulse' changes"
    ):
        dw.spike_statistics(pulses)


@pytest.mark.parametrize("count", [2, 1000])
def test_statistics_take_less_memory_than_the_trains(count):
    spikes = np.resize(np.array([1, 0, 1, 0, 0, 0, 0, 0], np.int8), (count, 16_000_000 // count))
    runs = xr.Dataset(
        {"spikes": (("realization", "step"), spikes)}, {"step": range(spikes[0].size)}
    )
    tracemalloc.start()
    statistics = dw.spike_statistics(runs, window=[2, 8])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < spikes.nbytes
    assert statistics["cv"].item() == pytest.approx(0.5, abs=1e-3)
    np.testing.assert_allclose(statistics["fano"], [0.5, 0], atol=1e-6)
