"""Inputs and recordings of trials, against exact chains and the plain twin."""

import hashlib
import json
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import DATA, random_tree

import dendrowave as dw
from dendrowave.automaton.reference import evolve_trials
from dendrowave.datasets.storage import save_dataset
from dendrowave.model.parameters import Sweep

FIVE = dw.Tree.from_parents([-1, 0, 0, 1, 1])
CHAIN = dw.Tree.from_parents([-1, 0, 1, 2])
EXACT = json.loads((DATA / "reference/inputs.json").read_text())


def run(tree=FIVE, record=None, steps=10, **fields):
    inputs = {"pulse": dw.Input(**{"sites": "tips", "rate": 1} | fields)}
    return dw.trials(tree, h=0, p_lambda=0, steps=steps, inputs=inputs, record=record)


@pytest.mark.parametrize("name", EXACT)
def test_every_site_fires_as_in_the_exact_chain(name):
    case, count = EXACT[name], 100_000
    inputs = {
        key: dw.Input(**fields | {"rate": float(fields["rate"])})
        for key, fields in case["inputs"].items()
    }
    settings = {"steps": case["steps"], "burn_in": 100, "realizations": count, "record": "all"}
    tree = dw.Tree.from_parents(case["parents"])
    runs = dw.trials(tree, **case["model"], **settings, inputs=inputs)
    chance = np.array(case["onsets"])
    assert runs["site_spikes"].dims == ("realization", "step", "site")
    allowed = 4.5 * np.sqrt(chance * (1 - chance) / count) + 1e-7
    assert np.all(abs(runs["site_spikes"].mean("realization") - chance) <= allowed)
    np.testing.assert_array_equal(runs["site_spikes"].sel(site=0), runs["spikes"])


@pytest.mark.parametrize("seed", range(6))
def test_the_kernel_matches_its_twin_bit_for_bit(seed):
    generator = np.random.default_rng(seed)
    pick = generator.choice
    tree = random_tree(generator, 9).weighted(*pick([0, 0.3, 1, 1], (2, 9)))
    model = {"h": [0, 0.1][seed % 2], "p_lambda": 0.9, "beta": 0.8, "a": 0.1, "p_gamma": 0.4}
    model["p_delta"], refractory_steps = [1, 0.6][seed // 3], [1, 2, 3][seed % 3]
    inputs = {
        "sweep": dw.Input(pick(9, 4), 0.8, start=3, duration=2, delay=pick([-2, 1])),
        "ramp": dw.Input(pick(9, 3), np.inf, start=12, envelope=[0.5, 0, 0, 0, 2]),
        "shunt": dw.Input(pick(9, 3), 0.3, inhibits=True),
        "veto": dw.Input("longest_path", 2, start=8, delay=1, inhibits=True),
    }
    envelope = pick([0, 1, 2.5], 25)
    settings = {"refractory_steps": refractory_steps, "envelope": envelope, "seed": seed}
    runs = dw.trials(tree, **model, **settings, burn_in=0, inputs=inputs, record="all")
    point = Sweep.of(**model).points
    twin = list(evolve_trials(tree, point, envelope, seed, 1, refractory_steps, inputs.values()))
    assert np.any(twin)
    np.testing.assert_array_equal(runs["site_spikes"][512:], np.moveaxis(twin, -1, 0))


def test_a_seed_keeps_its_bits():
    inputs = {
        "sweep": dw.Input("longest_path", 0.5, start=2, duration=3, delay=[-1, 2]),
        "shunt": dw.Input("all", 0.2, inhibits=True),
    }
    model = {"h": 0.01, "p_lambda": 0.8, "p_delta": [0.5, 1], "burn_in": 10, "seed": 7}
    runs = dw.trials(dw.cayley_tree(5), **model, steps=30, inputs=inputs)
    assert hashlib.sha256(runs["spikes"].data.tobytes()).hexdigest()[:12] == "7b8295f0ad8b"


def test_recording_and_silent_inputs_change_no_spike():
    model = {"h": [0, 0.05], "p_lambda": 0.8, "p_delta": 0.7, "steps": 30, "start": "random"}
    silent = {"none": dw.Input([1, 3], 0), "off": dw.Input("all", 0, start=2, inhibits=True)}
    plain = dw.trials(FIVE, **model)
    np.testing.assert_array_equal(
        dw.trials(FIVE, **model, inputs=silent, record=[4, 2])["spikes"], plain["spikes"]
    )
    xr.testing.assert_identical(dw.trials(FIVE, **model, inputs={}, record=[]), plain)


def test_a_point_is_the_same_alone_and_among_trees_lists_and_threads(tmp_path):
    def protocol(tree, rate, delay, start, **settings):
        inputs = {
            "first": dw.Input("longest_path", rate, start=1, duration=2, delay=delay),
            "GABA-A": dw.Input("tips", 0.5, start=start, inhibits=True),
        }
        return dw.trials(tree, p_lambda=0.8, steps=20, inputs=inputs, record="tips", **settings)

    trees, model = {"five": FIVE, "deep": dw.cayley_tree(4)}, {"h": [0, 0.01], "threads": 2}
    many = protocol(trees, [0.5, np.inf], [-1, 2], [0, 4, 5], **model, refractory_steps=[1, 2])
    swept = "first_rate", "first_delay", "GABA-A_start"
    assert many["spikes"].dims == ("tree", "h", "refractory_steps", *swept, "realization", "step")
    save_dataset(many, tmp_path / "many.nc")
    xr.testing.assert_identical(dw.open_dataset(tmp_path / "many.nc"), many)
    for name, tree in trees.items():
        alone = protocol(tree, 0.5, 2, 4, h=0.01, refractory_steps=2)
        chosen = many.sel(tree=name, h=0.01, refractory_steps=2, site=alone["site"].data)
        chosen = chosen.sel(dict(zip(swept, [0.5, 2, 4], strict=True))).drop_vars("tree")
        xr.testing.assert_equal(chosen, alone)


@pytest.mark.parametrize(("delay", "steps"), [(2, [1, 3, 5]), (-1, [3, 2, 1])])
def test_the_earliest_site_begins_at_start(delay, steps):
    runs = run(CHAIN, [1, 2, 3], sites=[1, 2, 3], rate=np.inf, start=1, duration=1, delay=delay)
    assert runs["site_spikes"][0].argmax("step").data.tolist() == steps
    np.testing.assert_allclose(runs["pulse_level"], runs["site_spikes"][0].mean("site"))


@pytest.mark.parametrize(
    ("sites", "numbers"),
    [
        ("longest_path", [0, 1, 3]),
        ("tips", [2, 3, 4]),
        ("soma", [0]),
        (4, [4]),
        ([4, 1, 4], [4, 1]),
        (FIVE.generation == 1, [1, 2]),
    ],
)
def test_sites_are_selected_by_name_number_or_mask(sites, numbers):
    runs = run(record=sites)
    assert runs["site"].data.tolist() == numbers
    assert runs["generation"].data.tolist() == FIVE.generation[numbers].tolist()


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"sites": [1, 5]}, r"inputs\['pulse'\].sites=5 .* from 0 to 4"),
        ({"sites": -1}, "sites=-1"),
        ({"sites": 1.5}, "sites=1.5"),
        ({"sites": []}, "at least one site"),
        ({"sites": "apical"}, "'apical' selects no site"),
        ({"sites": "tip"}, "one of soma, .*tips"),
        ({"sites": [True, False]}, "mask of 2 values"),
        ({"sites": [0, 0, 1, 1, 0]}, "astype"),
        ({"record": [7]}, "record=7"),
        ({"sites": np.ma.masked_equal([1, 2], 2)}, "sites has masked values"),
        ({"envelope": np.ma.masked_equal([1, 2], 2)}, "envelope has masked values"),
        ({"rate": -1}, "rate=-1"),
        ({"rate": [1, np.nan]}, "rate=nan"),
        ({"delay": 0.5}, "delay=0.5"),
        ({"start": -1}, "start=-1"),
        ({"start": [2, 10]}, "begins at step 10, outside the trial"),
        ({"start": 8, "envelope": [0, 0, 1]}, "begins at step 10"),
        ({"duration": 2, "envelope": [1, 1]}, "duration=2 .* beside an envelope"),
        ({"steps": 10**9, "record": "all"}, "GB of memory"),
        ({"rate": range(2000), "duration": range(1, 2000)}, "points, over the limit"),
    ],
)
def test_a_bad_input_is_refused_by_name(given, words):
    with pytest.raises(ValueError, match=words):
        run(**given)


@pytest.mark.parametrize("inputs", [dw.Input(0, 1), {"a": 1}, {"a b": dw.Input(0, 1)}])
def test_inputs_must_be_named(inputs):
    with pytest.raises(ValueError, match="input"):
        dw.trials(FIVE, h=0, p_lambda=0, inputs=inputs)


@pytest.mark.parametrize(
    ("fields", "needed"),
    [
        ({"start": 8, "duration": 3}, 11),
        ({"start": 1, "delay": 9}, 11),
        ({"envelope": [1] * 12}, 12),
    ],
)
def test_an_overrun_is_cut_with_one_warning(fields, needed):
    with pytest.warns(UserWarning, match=f"overruns .* steps={needed}") as caught:
        cut = run({"a": FIVE, "b": FIVE}, "tips", **fields)
    assert len(caught) == 1 and caught[0].filename == __file__
    whole = run(FIVE, "tips", needed, **fields)
    np.testing.assert_array_equal(cut["site_spikes"][0], whole["site_spikes"][:, :10])


def test_a_sweep_of_delays_warns_if_only_one_point_acts_in_the_burn_in():
    with pytest.warns(UserWarning, match="steady at delay=0"):
        run(delay=[0, 1])


@pytest.mark.parametrize(
    ("index", "spacing"),
    [
        (pd.to_timedelta([0, 100, 200], "us"), "0.1 ms"),
        (pd.date_range("2020", periods=3, freq="10ms"), "10 ms"),
        (pd.Index([0, 1e-4, 2e-4]), "0.0001"),
        (pd.Index([0, 1, 2], name="Time (s)"), "1 s"),
        (pd.Index([0, 1, 5], name="t"), "1 to 4"),
        (pd.to_timedelta([5, 6, 7], "ms"), None),
        (pd.Index([0.5, 0.501, 0.502]), None),
        (pd.Index([0, 10, 20]), None),
    ],
)
def test_a_series_gives_one_value_a_step_and_warns_of_other_times(index, spacing, recwarn):
    series = pd.Series([0, 1, 2], index)
    assert dw.trials(FIVE, h=1, p_lambda=0, envelope=series)["envelope"].data.tolist() == [0, 1, 2]
    dw.Input(0, 1, envelope=series)
    said = [str(warning.message) for warning in recwarn]
    assert said if spacing else not said
    assert all(f"in steps of {spacing}, but" in text for text in said)


def test_the_padding_of_recorded_sites_counts_as_memory(monkeypatch):
    monkeypatch.setattr("dendrowave.support.capacity.usable_memory", lambda: 400e6)
    trees = {f"G{G}": dw.cayley_tree(G) for G in (3, 4, 5)}
    settings = {"h": 0, "p_lambda": 1, "steps": 100}
    with pytest.raises(ValueError, match=r"GB of memory.* record pads .* 84 sites"):
        dw.trials(trees, **settings, record="tips")
    assert dw.trials(trees, **settings, record=range(22)).site_spikes.dtype == np.int8


def test_memory_does_not_grow_as_sites_times_steps():
    tree, peaks = dw.cayley_tree(9), []
    for steps in (30, 1500, 3000):
        inputs = {"wave": dw.Input("all", 0.1, envelope=np.linspace(0, 1, steps - 20), delay=-2)}
        tracemalloc.start()
        dw.trials(tree, h=0, p_lambda=0.5, steps=steps, inputs=inputs, realizations=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] - peaks[1] < 0.1 * len(tree) * 1500
