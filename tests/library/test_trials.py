"""Trials, kept spikes and avalanches, against exact results and the plain twin."""

import hashlib
import itertools
import math
import tracemalloc

import numpy as np
import pytest
import xarray as xr
from scipy.optimize import brentq
from support import parameters_of, random_tree, reference_rows, row_id

import dendrowave as dw
from dendrowave.automaton.reference import evolve_trials
from dendrowave.model.parameters import Sweep

FIVE = dw.Tree.from_parents([-1, 0, 0, 1, 1])
TREES = {"five": FIVE, "lone": dw.cayley_tree(0), "G6": dw.cayley_tree(6)}
COURSES = [
    list(rows)
    for _, rows in itertools.groupby(
        reference_rows("time_course.csv"), lambda row: (row["tree"], row["envelope"])
    )
]


def model_of(row):
    return parameters_of(row) | {"refractory_steps": int(row.get("refractory_steps", 1))}


def assert_mean(values, expected):
    assert abs(values.mean() - float(expected)) <= 4.5 * values.std() / values.size**0.5 + 1e-6


@pytest.mark.parametrize("rows", COURSES, ids=lambda rows: rows[0]["tree"] + rows[0]["envelope"])
def test_the_time_course_is_the_exact_one(rows):
    level, chance, error = (
        np.array([float(row[name]) for row in rows]) for name in ("level", "chance", "error")
    )
    count = 100_000
    runs = dw.trials(
        TREES[rows[0]["tree"]], **model_of(rows[0]), envelope=level, realizations=count, burn_in=100
    )
    assert runs["spikes"].dims == ("realization", "step")
    allowed = 4.5 * np.hypot(np.sqrt(chance * (1 - chance) / count), error)
    assert np.all(abs(runs["spikes"].mean("realization") - chance) <= allowed)


@pytest.mark.parametrize("seed", range(6))
def test_the_kernel_matches_its_twin_bit_for_bit(seed):
    generator = np.random.default_rng(seed)
    tree = random_tree(generator, 9).weighted(*generator.choice([0, 0.3, 1, 1], (2, 9)))
    model = {"h": 0.2, "p_lambda": [0.7, 1][seed % 2], "beta": 0.8, "a": 0.1, "p_gamma": 0.4}
    model["p_delta"], wait, envelope = (
        [1, 0.6][seed // 3],
        [1, 2, 5][seed % 3],
        generator.choice([0, 1, 2.5], 25),
    )
    runs = dw.trials(tree, **model, refractory_steps=wait, envelope=envelope, burn_in=0, seed=seed)
    by_site = evolve_trials(tree, Sweep.of(**model).points, envelope, seed, 1, wait)
    twin = [onsets[tree.parent.argmin()] for onsets in by_site]
    assert np.any(twin) or not tree.drive[tree.parent.argmin()]
    np.testing.assert_array_equal(runs["spikes"][512:].T, twin)


def test_a_seed_keeps_its_bits():
    model = {"p_lambda": 0.8, "p_delta": [0.5, 1], "refractory_steps": [1, 3], "seed": 7}
    runs = dw.trials(TREES["G6"], h=0.01, **model, steps=50, burn_in=10, start="random")
    falls = dw.avalanches(FIVE, **model, realizations=1000)
    found = [
        hashlib.sha256(one.data.tobytes()).hexdigest()[:12]
        for one in (runs["spikes"], falls["spike_count"])
    ]
    assert found == ["e8f44dcc6296", "eee4078216d4"]


@pytest.mark.parametrize("resolve", ["root", "generation"])
def test_avalanches_keep_their_bits_over_many_tasks_and_points(resolve):
    """One thread's record of visited sites serves all tasks, and must not leak between them."""
    tree, settings = dw.cayley_tree(14), {"realizations": 25_000, "resolve": resolve}
    swept = dw.avalanches(tree, p_lambda=[0.4, 0.5], **settings)
    xr.testing.assert_equal(swept.sel(p_lambda=0.5), dw.avalanches(tree, p_lambda=0.5, **settings))
    assert hashlib.sha256(swept["spike_count"].data.tobytes()).hexdigest()[:12] == "45b4835a198b"


def test_a_trial_is_the_same_among_any_trials_points_steps_and_threads():
    tree, settings = dw.cayley_tree(8), {"p_delta": 0.8, "burn_in": 60, "start": "random"}
    many = dw.trials(
        tree, h=[0.1, 0.01], p_lambda=[0.2, 0.5], **settings, steps=90, realizations=1100, threads=2
    )
    for count in (1, 600):
        few = dw.trials(tree, h=0.01, p_lambda=0.5, **settings, steps=40, realizations=count)
        np.testing.assert_array_equal(few["spikes"], many["spikes"][1, 1, :count, :40])


def test_trials_are_independent():
    counts = dw.trials(FIVE, h=0.1, p_lambda=0.8, steps=40_000)["spikes"].coarsen(step=40).sum()
    pairs = np.corrcoef(counts)[np.triu_indices(1024, 1)] * math.sqrt(1000)
    assert abs(pairs).max() < 5.8 and pairs.std() == pytest.approx(1, abs=0.02)
    assert abs(pairs.mean()) < 0.01


def test_a_random_start_has_a_third_of_the_sites_in_each_state():
    runs = dw.trials(
        TREES["lone"],
        h=100,
        p_lambda=0,
        p_gamma=1,
        steps=3,
        burn_in=0,
        start="random",
        realizations=30_000,
    )
    np.testing.assert_allclose(runs["spikes"].mean("realization"), 1 / 3, atol=0.012)


def test_memory_does_not_grow_with_the_burn_in():
    tree, peaks = dw.cayley_tree(7).weighted(np.linspace(0.1, 1, 382)), []
    for burn_in in (400, 400, 4000):
        tracemalloc.start()
        dw.trials(tree, h=0.01, p_lambda=0.5, steps=10, burn_in=burn_in, realizations=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.1 * peaks[1]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"envelope": [1, -1]}, r"envelope\[1\]=-1"),
        ({"envelope": [np.nan]}, r"envelope\[0\]=nan"),
        ({"envelope": []}, "envelope=.* non-empty"),
        ({"envelope": [[1]]}, "envelope=.* flat"),
        ({"envelope": [1, 1], "steps": 3}, "steps=3 .* length of 2"),
        ({"steps": 10**9, "realizations": 10**6}, "holding a result of .* GB"),
    ],
)
def test_a_bad_trial_is_refused_with_the_cause(given, message):
    with pytest.raises(ValueError, match=message):
        dw.trials(FIVE, h=1, p_lambda=0.5, **given)


@pytest.mark.parametrize("burn_in", [0, 7])
@pytest.mark.parametrize("seed", range(3))
def test_kept_spikes_are_the_onsets_of_the_recording_and_leave_F_alone(burn_in, seed):
    model = {"h": 0.3, "p_lambda": 0.6, "p_delta": 0.3, "start": "random", "seed": seed}
    runs = dw.simulate(FIVE, **model, steps=5000, burn_in=burn_in, keep_spikes=True)
    xr.testing.assert_equal(runs["F"], dw.simulate(FIVE, **model, steps=5000, burn_in=burn_in)["F"])
    is_active = dw.record(FIVE, **model, steps=4200, burn_in=0)["state"].data[:, 0] == 1
    onsets = is_active[1:] & ~is_active[:-1]
    np.testing.assert_array_equal(
        runs["spikes"][0, max(1 - burn_in, 0) : 4200 - burn_in], onsets[max(burn_in - 1, 0) :]
    )


@pytest.mark.parametrize("row", reference_rows("counts.csv"), ids=row_id)
@pytest.mark.parametrize("source", ["trials", "simulate"])
def test_spike_statistics_are_the_exact_ones(row, source):
    tree = TREES[row["tree"]]
    if source == "trials":  # so short that cut-off intervals would bias a plain CV
        runs = dw.trials(tree, **model_of(row), steps=200, realizations=40_000)
    else:
        runs = dw.simulate(tree, **model_of(row), steps=20_000, realizations=50, keep_spikes=True)
    found = dw.spike_statistics(runs, window=int(row["window"]))
    for name in ("rate", "fano", "cv"):
        assert (
            abs(found[name] - float(row[name])) < 4.5 * found[f"{name}_error"] < 0.1 * found[name]
        )


def exact_levels(row):
    """Of a lone site, from the law of its count."""

    def law(h):
        p_h = -math.expm1(-h)
        states = np.zeros((3, int(row["window"]) // 3 + 2))  # [state, count]
        states[:, 0] = np.array([1 / p_h, 1, 2]) / (1 / p_h + 3)
        for _ in range(int(row["window"])):
            rest, spike, wait = states
            states = np.array(
                [(1 - p_h) * rest + wait / 2, np.roll(p_h * rest, 1), spike + wait / 2]
            )
        return states.sum(axis=0)

    h, levels = float(row["h_low"]), 0
    while h <= float(row["h_high"]):
        last, levels = law(h), levels + 1
        h = brentq(lambda h, last=last: np.minimum(law(h), last).sum() / 2 - 0.1, h, 20, rtol=1e-3)
    return levels


@pytest.mark.parametrize("row", reference_rows("readout.csv"), ids=row_id)
def test_the_readout_range_is_the_exact_one(row):
    window = int(row["window"])
    runs = dw.simulate(
        TREES[row["tree"]],
        h=np.logspace(-3.5, 1, 28),
        **model_of(row),
        steps=150 * window,
        realizations=20,
        keep_spikes=True,
    )
    found = dw.readout_range(runs, window)
    assert abs(found["delta"] - float(row["delta"])) < 4.5 * found["delta_error"] < 1.5
    for name in ("h_low", "h_high"):
        assert found[name].item() == pytest.approx(float(row[name]), rel=0.12)
    if row["tree"] == "lone":
        assert found["levels"].item() == pytest.approx(exact_levels(row), abs=1)


@pytest.mark.parametrize(
    ("given", "window", "message"),
    [
        ({"steps": 1000}, 100, "too few windows"),
        ({"h": np.logspace(-1, 1, 9)}, 100, "widen h below 0.1"),
        ({"h": np.logspace(-3, 0, 13)}, 100, "widen h above 1 kHz"),
        ({"h": np.logspace(-3, 1, 5)}, 100, "refine the grid"),
        ({"burn_in": 0, "start": "random"}, 100, "raise burn_in"),
        ({}, 1, "no stimulus is told from both"),
    ],
)
def test_a_doubtful_readout_brings_a_warning(given, window, message):
    runs = dw.simulate(
        FIVE, **{"h": np.logspace(-3, 1, 17), "p_lambda": 0.5} | given, keep_spikes=True
    )
    with pytest.warns(UserWarning, match=message):
        dw.readout_range(runs, window)


def test_a_readout_warns_of_lasting_spikes_only_where_they_keep_the_tree_active():
    model = {"h": np.logspace(-6, 1, 43), "p_lambda": [0.2, 0.9], "p_delta": 0.5}
    runs = dw.simulate(TREES["G6"], **model, steps=20_000, keep_spikes=True)
    assert np.isfinite(dw.readout_range(runs.sel(p_lambda=0.2))["delta"])
    with pytest.warns(UserWarning, match="readout range") as caught:
        dw.readout_range(runs.sel(p_lambda=0.9))
    assert any("lasting spikes" in str(one.message) for one in caught)


@pytest.mark.parametrize(
    "unsettled",
    [
        {"h": 1e-5, "p_delta": 0.3, "steps": 3000},  # the tree ignites during the runs
        {"h": 0.1, "refractory_steps": 30, "steps": 300, "burn_in": 0},
    ],
)
def test_statistics_of_a_drifting_rate_bring_a_warning(unsettled):
    tree, given = dw.cayley_tree(4), {"p_lambda": 0.9, "realizations": 512} | unsettled
    with pytest.warns(UserWarning, match="rate drifts"):
        dw.spike_statistics(dw.trials(tree, **given))
    assert dw.spike_statistics(dw.trials(tree, **given | {"burn_in": 30_000}))["rate"] > 0


def test_doubtful_statistics_bring_a_warning_and_bad_windows_a_refusal():
    pulse = dw.trials(FIVE, h=1, p_lambda=0.5, envelope=[0] * 10 + [1] * 90, realizations=50)
    with pytest.warns(UserWarning, match="envelope changes"):
        dw.spike_statistics(pulse, 10)
    assert dw.spike_statistics(pulse.sel(step=slice(20, None)), [10, 20])["fano"].dims == (
        "window",
    )
    with pytest.warns(UserWarning, match="cv is too small"):
        dw.spike_statistics(dw.trials(FIVE, h=0.01, p_lambda=0.5, steps=100))
    for function in (dw.spike_statistics, dw.readout_range):
        with pytest.raises(ValueError, match=r"window=101 .* has 100 steps"):
            function(pulse, [10, 101])
        with pytest.raises(ValueError, match="keep_spikes=True"):
            function(pulse.drop_vars("spikes"))
        with pytest.raises(ValueError, match=r"ndarray.* from trials"):
            function(pulse["spikes"].to_numpy())


@pytest.mark.parametrize(
    "row", reference_rows("avalanches.csv") + reference_rows("lasting_avalanches.csv"), ids=row_id
)
def test_avalanches_have_the_exact_means(row):
    tree = dw.cayley_tree(int(row["G"])) if "G" in row else FIVE
    falls = dw.avalanches(
        tree, **model_of(row), start=(row["first"] == "-1" and "any") or int(row["first"])
    )
    assert_mean(falls["spike_count"].data, row["size"])
    assert_mean(falls["lifetime"].data, row["duration"])
    if "reaches_root" in row:
        assert_mean(falls["reaches_root"].data, row["reaches_root"])


@pytest.mark.parametrize("k", [1, 2, 3])
def test_an_avalanche_is_the_same_on_a_built_tree_in_any_sweep_and_on_any_threads(k):
    tree, model = dw.cayley_tree(3, k), {"p_delta": 0.8, "p_gamma": 1, "beta": 0.7}
    many = dw.avalanches(tree, p_lambda=[0.2, 0.5], **model, realizations=25_000, threads=2)
    few = dw.avalanches(
        dw.Tree.from_parents(tree.parent), p_lambda=0.5, **model, realizations=12_000
    )
    for name in few:
        np.testing.assert_array_equal(few[name], many[name][1, :12_000])


def test_avalanches_feel_the_coupling_of_each_edge_in_both_directions():
    chain = dw.Tree.from_parents([1, -1, 0]).weighted(coupling=[0.5, 1, 0.2])
    assert_mean(dw.avalanches(chain, p_lambda=1, start=2)["spike_count"].data, 1 + 0.2 + 0.1)
    assert_mean(dw.avalanches(chain, p_lambda=1, start=1)["spike_count"].data, 1 + 0.5 + 0.1)


def test_an_avalanche_that_outlasts_steps_is_marked_as_in_survival():
    chain, settings = (
        dw.Tree.from_parents([-1, 0, 1, 2]),
        {"p_lambda": 1, "start": 3, "realizations": 1},
    )
    assert dw.avalanches(chain, **settings, steps=4)["lifetime"] == 4
    with pytest.warns(UserWarning, match="outlast 3 steps"):
        assert dw.avalanches(chain, **settings, steps=3)["lifetime"] == math.inf


def test_a_fast_envelope_is_drawn_step_by_step_however_long_the_run():
    from matplotlib.figure import Figure

    runs = dw.trials(FIVE, h=0.1, p_lambda=0.5, envelope=[1, 0, 0, 0] * 500, realizations=30)
    mean, _ = dw.plot(runs, ax=Figure().subplots()).lines
    np.testing.assert_allclose(mean.get_ydata(), runs["spikes"].mean("realization"))


def test_a_picture_has_equal_bins_and_a_table_bins_only_steady_stretches():
    from matplotlib.figure import Figure

    from dendrowave.plots.spikes import tabulated_rate

    envelope = np.where(np.arange(5000) == 2503, 100, 1)
    runs = dw.trials(FIVE, h=0.01, p_lambda=0.5, envelope=envelope, realizations=30)
    rate = runs["spikes"].mean("realization").data
    np.testing.assert_allclose(dw.plot(runs, ax=Figure().subplots()).lines[0].get_ydata(), rate)
    steady = dw.plot(runs.sel(step=slice(1999)), ax=Figure().subplots()).lines[0]
    assert len(set(np.diff(steady.get_xdata()[:-1]))) == 1 and steady.get_xdata()[0] > 0
    table = tabulated_rate(runs["spikes"])
    assert table.size < 700
    np.testing.assert_allclose(table.sel(step=slice(2503, 2549)), rate[2503:2550])
    assert table.sel(step=104.5) == pytest.approx(rate[100:110].mean())


def test_each_result_in_time_is_drawn_from_its_own_numbers():
    from matplotlib.figure import Figure

    def drawn(dataset):
        return dw.plot(dataset, ax=Figure().subplots())

    runs = dw.trials(FIVE, h=[0.1, 1], p_lambda=0.5, envelope=[0] * 5 + [1] * 20, realizations=30)
    mean, ticks = drawn(one := runs.sel(h=1)).lines
    np.testing.assert_allclose(mean.get_ydata(), one["spikes"].mean("realization"))
    assert len(ticks.get_xdata()) == one["spikes"].sum()
    with pytest.raises(ValueError, match=r"select the rest with \.sel"):
        drawn(runs)
    film = dw.record(FIVE, h=0.3, p_lambda=0.5, steps=20)
    np.testing.assert_array_equal(drawn(film).images[0].get_array(), film["state"].T)
    falls = dw.avalanches(TREES["G6"], p_lambda=0.5, realizations=1000)
    axes = drawn(falls)
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert axes.lines[0].get_ydata()[0] == (falls["spike_count"] == 1).mean()
    with pytest.warns(UserWarning, match="outlast"):
        unfinished = dw.avalanches(TREES["G6"], p_lambda=1, steps=2, realizations=9)
    drawn(unfinished).figure.draw_without_rendering()
    steady = dw.simulate(FIVE, h=0.1, p_lambda=[0, 1], steps=500, keep_spikes=True)
    assert drawn(steady).get_ylabel().startswith("$F$")
    statistics = dw.spike_statistics(steady.sel(p_lambda=1))
    assert drawn(statistics).lines[0].get_ydata() == statistics["rate"].item()
