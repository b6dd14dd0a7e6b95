"""A curve keeps its settings, and its dynamic range is checked against them."""

import json
import warnings

import numpy as np
import pytest
import xarray as xr
from support import ROOT

import dendrowave as dw

H = np.logspace(-6, 1, 29)
TREE = dw.cayley_tree(3)
NEW_DEFAULTS = "use_new_combine_kwarg_defaults"
both_defaults = pytest.mark.parametrize(
    "is_new", [False, True][: 1 + (NEW_DEFAULTS in xr.get_options())]
)


def concat(parts, dim, is_new, **options):
    with xr.set_options(**{NEW_DEFAULTS: True} if is_new else {}), warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        return xr.concat(parts, dim, **options)


def delta_and_warnings(responses):
    with warnings.catch_warnings(record=True, action="always") as caught:
        delta = dw.dynamic_range(responses)["delta"]
    return delta, [str(one.message) for one in caught]


def random_run(generator, method):
    pick = generator.choice
    drive = [1, 1, TREE.generation == 3, 0.01 * (TREE.generation > 0), 3][generator.integers(5)]
    model = {"h": H, "p_lambda": [0.3, 0.8], "p_gamma": pick([0.2, 0.5, 0.52, 0.9])}
    model |= {"refractory_steps": pick([1, 1, 2, 7]), "a": pick([0, 0, -0.5])}
    if method != "simulation":
        return dw.solve(method, TREE.weighted(drive), **model).drop_vars("order", errors="ignore")
    model |= {"p_delta": pick([1, 1, 0.9]), "steps": pick([2000, 5000]), "seed": pick(100)}
    return dw.simulate(TREE.weighted(drive), **model, realizations=3)


def reasons(said):
    """What each warning says after it has named its curves."""
    return {text.split(": ", 1)[1] for text in said}


@both_defaults
@pytest.mark.parametrize("seed", range(12))
def test_however_runs_are_joined_each_range_and_warning_is_its_own(seed, is_new, tmp_path):
    generator = np.random.default_rng(seed)
    method = ["1s", "simulation", "ew", "simulation"][seed % 4]
    runs = [random_run(generator, method).sel(p_lambda=0.8) for _ in range(3)]
    alone = [delta_and_warnings(run) for run in runs]
    with xr.set_options(**{NEW_DEFAULTS: True} if is_new else {}):
        if is_new:  # these defaults lose the settings, so the warning must give the remedy
            _, said = delta_and_warnings(concat(runs, "case", is_new))
            assert any("3 curves (case=0 to 2): xr.concat" in text for text in said)
        joined = concat(runs, "case", is_new, **{"coords": "all"} if is_new else {})
        if generator.random() < 0.5:
            joined.to_netcdf(tmp_path / "joined.nc")
            joined = dw.open_dataset(tmp_path / "joined.nc")
        joined = joined.isel(h=generator.permutation(H.size)).transpose(
            *generator.permutation(list(joined.dims))
        )
        together, said = delta_and_warnings(joined)
    np.testing.assert_allclose(together, [delta for delta, _ in alone], rtol=1e-9)
    assert reasons(said) == set().union(*(reasons(own) for _, own in alone))
    for delta, own in alone:  # the one fault that these runs can have is too narrow a grid
        assert bool(delta.isnull()) == bool(own)
        assert all("widen h" in text for text in own)


def test_runs_that_differ_in_a_setting_or_a_seed_join_in_silence():
    runs = [dw.simulate(TREE, h=H, p_lambda=0.9, **one) for one in ({}, {"refractory_steps": 7})]
    alone = [dw.dynamic_range(run)["delta"].item() for run in runs]
    assert dw.dynamic_range(concat(runs, "case", False))["delta"].data.tolist() == pytest.approx(
        alone
    )
    seeds = [runs[0], dw.simulate(TREE, h=H, p_lambda=0.9, seed=1)]
    assert dw.dynamic_range(concat(seeds, "seed", False))["delta"][0] == pytest.approx(alone[0])


@pytest.mark.parametrize("other", [{"refractory_steps": 7}, {"p_gamma": 0.6}, {"p_delta": 0.8}])
@pytest.mark.parametrize("order", [1, -1])
def test_a_curve_with_the_settings_of_another_is_found_out(other, order):
    own, foreign = [dw.simulate(TREE, h=H, p_lambda=0.3, **one) for one in ({}, other)][::order]
    with pytest.warns(UserWarning, match="cannot have come from the dataset's settings"):
        found = dw.dynamic_range(foreign.copy(data={"F": own["F"].data}))
    assert found["delta"].item() == pytest.approx(dw.dynamic_range(own)["delta"].item(), abs=0.3)


def test_a_weak_drive_is_found_out_under_the_label_of_a_strong_one():
    strong, weak = (
        dw.simulate(TREE.weighted(factor * (TREE.generation == 3)), h=H, p_lambda=0.9)
        for factor in (1, 0.01)
    )
    delta, said = delta_and_warnings(strong.copy(data={"F": weak["F"].data}))
    assert delta.isnull() and "cannot have come" in said[0]


@pytest.mark.parametrize(
    ("scale", "offset", "unit"), [(1, 0, 1), (400, 5, 1e3), (1e-9, -3e-9, 1e-6)]
)
def test_a_curve_without_settings_is_measured_in_any_unit(scale, offset, unit):
    curve = xr.Dataset({"F": ("h", offset + scale * H / (H + 0.01))}, {"h": unit * H})
    found = dw.dynamic_range(curve)
    assert found["delta"].item() == pytest.approx(10 * np.log10(81), abs=0.02)
    assert found["h10"].item() == pytest.approx(unit * 0.01 / 9, rel=0.01)
    with pytest.warns(UserWarning, match="is extrapolated.* widen h above"):
        assert dw.dynamic_range(curve.isel(h=slice(-4)))["delta"] == pytest.approx(19.08, abs=0.1)
    with pytest.warns(UserWarning, match="is NaN.* widen h above"):
        assert dw.dynamic_range(curve.isel(h=slice(-10)))["delta"].isnull()


@pytest.mark.parametrize("factor", [4, 0.5, 1000])
def test_a_scaled_response_keeps_its_range(factor):
    curve = dw.solve("ew", TREE, h=H, p_lambda=0.7)
    with pytest.warns(UserWarning, match="plateaus were measured"):
        scaled = dw.dynamic_range(curve.assign(F=factor * curve["F"]))
    assert scaled["delta"].item() == pytest.approx(
        dw.dynamic_range(curve)["delta"].item(), abs=0.01
    )


def test_a_response_that_falls_again_is_measured_to_its_peak():
    chain = dw.Tree.from_parents(np.arange(31) - 1).weighted(drive=np.arange(31) == 30)
    runs = dw.simulate(chain, h=H, p_lambda=1, p_gamma=0.9, refractory_steps=20, steps=100_000)
    with pytest.warns(UserWarning, match="peaks and then falls"):
        found = dw.dynamic_range(runs)
    assert found["F_max"].item() == pytest.approx(runs["F"].mean("realization").max().item())
    assert found["delta"].item() == pytest.approx(14.3, abs=0.3)


def test_settings_that_change_within_a_curve_are_named():
    halves = [dw.solve("ew", TREE, h=h, p_lambda=p) for h, p in ((H[:14], 0.5), (H[14:], 0.6))]
    with pytest.warns(UserWarning, match="p_lambda changes within each curve"):
        dw.dynamic_range(xr.concat(halves, "h", coords="different", compat="equals"))


@pytest.mark.parametrize(
    ("function", "given"),
    [
        (dw.simulate, {"h": [0.1, 1], "steps": 50, "resolve": "generation"}),
        (dw.survival, {"p_delta": 0.5, "steps": 50}),
        (
            lambda tree, **model: dw.solve("ew", tree, **model),
            {"h": [0.1, 1], "order": ["ABC", "CBA"]},
        ),
    ],
)
def test_named_trees_and_refractory_times_are_dimensions(function, given):
    trees = {"control": TREE, "tips only": TREE.weighted(TREE.generation == 3)}
    both = function(trees, p_lambda=0.8, refractory_steps=[3, 1], **given)
    assert next(iter(both.values())).dims[0] == "tree"
    for name, tree in trees.items():
        for steps in (1, 3):
            alone = function(tree, p_lambda=0.8, refractory_steps=steps, **given)
            xr.testing.assert_equal(
                both.sel(tree=name, refractory_steps=steps).drop_vars("tree"), alone
            )


@pytest.mark.parametrize("trees", [{}, {1: TREE}, {"a": 3}, [TREE]])
def test_a_bad_mapping_of_trees_is_refused(trees):
    with pytest.raises(ValueError, match=r"^tree=.* must be a tree"):
        dw.simulate(trees, h=1, p_lambda=0.5)


@pytest.mark.parametrize("file", ["format_1/simulation.nc", "format_2/simulation.nc"])
def test_a_released_file_gains_the_settings_of_a_new_run(file):
    old, raw = (
        dw.open_dataset(ROOT / "tests/data" / file),
        xr.load_dataset(ROOT / "tests/data" / file),
    )
    new = dw.simulate(TREE, h=[1, 2], p_lambda=0.5, steps=10)
    assert set(new.coords) <= set(old.coords)
    np.testing.assert_array_equal(old["F"], raw["F"])
    assert old["start"] == "rest" and old["burn_in"] == json.loads(raw.provenance)["burn_in"]


def test_a_released_weighted_run_equals_todays():
    old = dw.open_dataset(ROOT / "tests/data/format_2/simulation.nc")
    tree = dw.cayley_tree(2)
    weighted = tree.weighted(drive=0.5 * tree.generation)
    model = {"h": old["h"].data, "p_lambda": 0.7, "refractory_steps": 3, "resolve": "generation"}
    xr.testing.assert_equal(old, dw.simulate(weighted, **model, steps=200, realizations=2))


@pytest.mark.parametrize(("method", "option"), [("ew", {"memory": 8}), ("1s", {"order": "CBA"})])
def test_an_option_without_effect_brings_a_warning(method, option):
    with pytest.warns(UserWarning, match=f"^{next(iter(option))} has no effect on {method}"):
        dw.solve(method, TREE, h=1, p_lambda=0.5, **option)


@pytest.mark.parametrize(
    ("p_delta", "words", "units"), [(1, "firing rate", "kHz"), (0.5, "share of time", "1")]
)
def test_F_is_called_a_firing_rate_only_if_spikes_last_one_step(p_delta, words, units):
    from matplotlib.figure import Figure

    curve = dw.solve("1s", TREE, h=[0, *H], p_lambda=0.1, p_delta=p_delta)
    for values in (curve["F"], dw.dynamic_range(curve)["F_max"]):
        assert words in values.long_name and values.units == units
    label = dw.plot(curve, ax=Figure().subplots()).get_ylabel()
    assert ("kHz" in label, "share of time" in label) == (p_delta == 1, p_delta < 1)


def test_a_small_difference_that_a_saved_concat_has_lost_is_found_out():
    parts = [dw.simulate(TREE, h=H, p_lambda=0.7, steps=1000, p_gamma=p) for p in (0.5, 0.45)]
    joined = xr.concat(parts, "case", coords="minimal", compat="override")
    with pytest.warns(UserWarning, match=r"1 curve \(case=1\): F cannot have come"):
        dw.dynamic_range(joined.assign_coords(label=("case", ["a", "b"])))


def test_honest_runs_are_not_taken_for_contradictions():
    model = {"p_gamma": [0.02, 0.5, 1], "p_delta": [0.3, 1], "refractory_steps": [1, 9]}
    for seed, steps in enumerate([30, 100, 300, 1000, 3000] * 3):
        runs = dw.simulate(
            TREE, h=H, p_lambda=[0, 1], **model, steps=steps, seed=seed, realizations=1 + seed % 3
        )
        assert not any("cannot have come" in one for one in delta_and_warnings(runs)[1])


def test_slight_noise_in_a_curve_without_settings_is_not_taken_for_a_trend():
    noise = np.random.default_rng(0).normal(0, 0.002, (200, H.size))
    delta = dw.dynamic_range(xr.Dataset({"F": (("cell", "h"), H / (H + 0.01) + noise)}, {"h": H}))
    assert abs(delta["delta"] - 19.08).max() < 0.6


def test_settings_that_became_variables_still_count():
    run = dw.simulate(TREE, h=H, p_lambda=0.7, refractory_steps=3)
    assert dw.dynamic_range(run.reset_coords())["delta"] == dw.dynamic_range(run)["delta"]
