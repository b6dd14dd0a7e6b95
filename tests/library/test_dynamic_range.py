import numpy as np
import pytest
import xarray as xr
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq, isotonic_regression
from support import GRID, cayley_of, parameters_of, reference_rows, row_id

import dendrowave as dw
from dendrowave.analysis import monotone
from dendrowave.datasets.inside import with_inside
from dendrowave.datasets.lookup import as_table

TREE = dw.cayley_tree(10)


@pytest.mark.parametrize("shift", [1, 0.9, 0.75, 0.65])
@pytest.mark.parametrize("row", reference_rows("dynamic_range.csv"), ids=row_id)
def test_matches_root_finding_wherever_the_grid_falls(row, shift):
    ranges = dw.dynamic_range(
        dw.solve(row["method"], cayley_of(row), h=shift * GRID, **parameters_of(row))
    )
    assert ranges["delta"] == pytest.approx(float(row["delta"]), abs=0.05)
    for name in ("h10", "h90"):
        assert 10 * np.log10(ranges[name].item() / float(row[name])) == pytest.approx(0, abs=0.05)


def test_an_uncoupled_simulation_has_the_exact_range_within_its_error():
    runs = dw.simulate(dw.cayley_tree(0), h=GRID, p_lambda=0, steps=200_000, realizations=10)
    ranges = dw.dynamic_range(runs)
    assert 0 < ranges["delta_error"] < 0.05
    assert abs(ranges["delta"] - 16.3365) < 4.5 * ranges["delta_error"]


def test_h50_of_a_lone_site_is_exact_and_comes_last():
    ranges = dw.dynamic_range(dw.solve("ew", dw.cayley_tree(0), h=GRID, p_lambda=[0, 0.5]))
    # F = p_h / (1 + 3 p_h) is half of 1/4 at p_h = 1/5.
    np.testing.assert_allclose(ranges["h50"], -np.log(0.8), rtol=0.005)
    assert list(ranges.data_vars)[-1] == as_table(ranges).columns[-1] == "h50"


def test_h50_is_nan_beyond_the_grid_and_called_rough_in_a_gap_of_it():
    site = dw.cayley_tree(0)
    with pytest.warns(UserWarning, match="misses h90"):
        assert dw.dynamic_range(dw.solve("ew", site, h=GRID[GRID < 0.2], p_lambda=0)).h50.isnull()
    with pytest.warns(UserWarning, match="rough h50"):
        dw.dynamic_range(dw.solve("ew", site, h=GRID[(GRID < 0.11) | (GRID > 0.5)], p_lambda=0))


def test_noise_gives_no_bias_and_an_honest_error():
    clean = dw.solve("ew", TREE, h=GRID, p_lambda=0.7)
    noise = np.random.default_rng(0).normal(0, 0.01, (200, 5, GRID.size))
    F = clean["F"] + xr.DataArray(noise, dims=("trial", "realization", "h"))
    ranges = dw.dynamic_range(clean.assign(F=F.assign_coords(realization=range(5))))
    spread = ranges["delta"].std()
    assert abs(ranges["delta"].mean() - dw.dynamic_range(clean)["delta"]) < 3 * spread / 200**0.5
    assert (ranges["delta_error"] ** 2).mean() ** 0.5 / spread == pytest.approx(1, abs=0.25)


def test_the_order_of_the_grid_and_a_zero_in_it_change_nothing():
    plain, mixed = (
        dw.dynamic_range(dw.solve("1s", TREE, h=h, p_lambda=0.6)) for h in (GRID, [*GRID[::-1], 0])
    )
    assert mixed["delta"] == pytest.approx(plain["delta"].item(), abs=1e-4)


@pytest.mark.parametrize(
    ("method", "h", "message"),
    [
        ("ew", GRID[GRID > 1e-3], "misses h10; widen h below 0.00177"),
        ("ew", GRID[GRID < 0.2], "misses h90; widen h above 0.177"),
        ("1s", GRID[GRID > 1e-3], "misses the low plateau; widen h below"),
        ("ew", [1e-5, 10], "4 points a decade"),
    ],
)
def test_a_grid_that_falls_short_gives_nan_and_advice(method, h, message):
    with pytest.warns(UserWarning, match=message):
        assert np.isnan(dw.dynamic_range(dw.solve(method, TREE, h=h, p_lambda=0.7))["delta"])


def test_a_coarse_grid_gives_a_number_and_a_warning():
    with pytest.warns(UserWarning, match="coarse"):
        ranges = dw.dynamic_range(dw.solve("ew", TREE, h=GRID[::4], p_lambda=0.7))
    assert ranges["delta"] == pytest.approx(34.6, abs=1)


def test_only_the_curves_that_fall_short_are_nan():
    with pytest.warns(UserWarning, match="1 curve"):
        ranges = dw.dynamic_range(dw.solve("ew", TREE, h=GRID[GRID > 1e-4], p_lambda=[0, 1]))
    assert np.isnan(ranges["delta"]).to_numpy().tolist() == [False, True]


def test_a_sustained_simulation_is_measured_from_its_plateau_and_not_from_rest():
    runs = dw.simulate(
        dw.cayley_tree(6), h=[0, *GRID[GRID > 5e-5]], p_lambda=0.9, p_delta=0.5, burn_in=3000
    )
    ranges = dw.dynamic_range(runs)
    assert 0.3 < ranges["F_min"] < ranges["F_max"] == 0.4
    assert 5 < ranges["delta"] < 25


def test_one_realization_has_no_error_bar():
    ranges = dw.dynamic_range(dw.simulate(dw.cayley_tree(2), h=GRID, p_lambda=0.5, realizations=1))
    assert np.isfinite(ranges["delta"])
    assert np.isnan(ranges["delta_error"])


def test_a_single_rate_is_refused():
    with pytest.raises(ValueError, match=r"h=0\.1 "):
        dw.dynamic_range(dw.solve("ew", TREE, h=0.1, p_lambda=0.5))


@pytest.mark.parametrize("size", [2, 3, 4, 30])
def test_fits_cubics_and_crossings_are_scipys_on_uneven_grids(size):
    generator = np.random.default_rng(size)
    log_h = generator.uniform(0.1, 2, size).cumsum()
    h, noisy = np.exp(log_h), generator.normal(np.arange(size), 2, (100, size))
    curves = monotone.nearest_rising(noisy)
    assert curves == pytest.approx(np.array([isotonic_regression(one).x for one in noisy]))
    curves = curves[curves[:, 0] < curves[:, -1]]
    levels = generator.uniform(curves[:, 0], curves[:, -1])
    at = generator.uniform(log_h[0] - 1, log_h[-1] + 1, 50)
    for curve, level, found in zip(
        curves, levels, monotone.crossings(h, curves, levels), strict=True
    ):
        gap = PchipInterpolator(log_h, curve - level, extrapolate=False)
        assert np.log(found) == pytest.approx(brentq(gap, log_h[0], log_h[-1]), abs=1e-9)
        values = monotone.interpolated(h, curve, np.exp(at))
        assert values == pytest.approx(gap(at) + level, abs=1e-9, nan_ok=True)


def test_a_level_on_a_flat_stretch_is_met_in_its_middle_and_one_outside_nowhere():
    h, curve = np.logspace(0, 4, 5), np.array([0.0, 1, 1, 1, 2])
    found = [monotone.crossing(h, curve, level) for level in (-1, 0, 1, 2, 3)]
    assert found == pytest.approx([0, 1, 100, 1e4, np.inf])


def test_the_error_is_the_jackknife_of_ranges_measured_one_by_one():
    runs = dw.simulate(dw.cayley_tree(3), h=GRID, p_lambda=[0.3, 0.9], steps=2000)
    left_out = [dw.dynamic_range(runs.drop_isel(realization=one))["delta"] for one in range(5)]
    assert dw.dynamic_range(runs)["delta_error"].values == pytest.approx(2 * np.std(left_out, 0))


def uncoupled_inside(G, resolve, a=0.5):
    """Without coupling, each site is a lone one under the stimulus h exp(a g)."""
    tree = dw.cayley_tree(G)
    generation = np.arange(G + 1) if resolve == "generation" else tree.generation
    p_h = -np.expm1(-np.outer(GRID, np.exp(a * generation)))
    rate = (p_h / (1 + 3 * p_h))[..., None] * [0.99, 1, 1.01]
    runs = dw.simulate(tree, h=GRID, p_lambda=0, a=a, steps=10, burn_in=0, realizations=3)
    return with_inside(runs.assign(F=runs["F"].copy(data=rate[:, 0])), tree, resolve, rate)


@pytest.mark.parametrize("resolve", ["generation", "site"])
def test_each_place_has_its_own_range_and_keeps_its_coordinates(resolve):
    runs = uncoupled_inside(3, resolve)
    local, root = dw.dynamic_range(runs, of="rate"), dw.dynamic_range(runs)
    assert local["delta"].dims == (resolve,)
    assert set(local.coords) == set(runs.coords) - {"h", "realization"}
    assert local["delta"].values == pytest.approx(16.3365, abs=0.05)
    assert (local["delta_error"] > 0).all()
    shift = local["h10"] * np.exp(0.5 * local["generation"]) / root["h10"]
    assert shift.values == pytest.approx(1, abs=0.01)
    xr.testing.assert_allclose(local.isel({resolve: 0}, drop=True)[list(root)], root)


@pytest.mark.parametrize("resolve", ["generation", "site"])
def test_the_padding_of_a_smaller_tree_is_nan_without_a_warning(resolve):
    trees = [uncoupled_inside(G, resolve) for G in (1, 3)]
    both = xr.concat(trees, "tree", coords="different", compat="equals", join="outer")
    ranges, alone = (dw.dynamic_range(runs, of="rate") for runs in (both, trees[0]))
    small, size = ranges.isel(tree=0), alone.sizes[resolve]
    assert small.isel({resolve: slice(size, None)}).to_array().isnull().all()
    assert small.to_array()[:, :size].values == pytest.approx(alone.to_array().values)
    assert "tree" in ranges["site_count" if resolve == "generation" else "generation"].dims


def test_a_gap_in_a_curve_is_no_padding():
    runs = uncoupled_inside(3, "generation")
    runs["rate"][5, 2] = np.nan
    with pytest.warns(UserWarning, match="1 curve.*missing values"):
        delta = dw.dynamic_range(runs, of="rate")["delta"]
    assert np.isnan(delta).values.tolist() == [False, False, True, False]


def test_a_grid_that_serves_the_root_but_not_the_tips_says_so():
    runs = uncoupled_inside(3, "generation", a=-0.9)
    with pytest.warns(UserWarning, match="1 curve.*misses h90; widen h above 10"):
        delta = dw.dynamic_range(runs, of="rate")["delta"]
    assert np.isnan(delta).values.tolist() == [False, False, False, True]


def test_curves_measured_together_equal_curves_measured_apart():
    runs = uncoupled_inside(10, "site", a=0.3)  # several times what is measured at once
    by_site = dw.dynamic_range(runs, of="rate")
    layers = dw.dynamic_range(uncoupled_inside(10, "generation", a=0.3), of="rate")
    expected = layers.to_array().values[:, by_site["generation"]]
    assert by_site.to_array().values == pytest.approx(expected)


@pytest.mark.parametrize(("of", "message"), [("rate", "resolve="), ("onsets", "F or rate")])
def test_a_variable_that_has_no_range_is_refused(of, message):
    with pytest.raises(ValueError, match=f"of='{of}'.*{message}"):
        dw.dynamic_range(dw.solve("ew", TREE, h=GRID, p_lambda=0.5), of=of)


def test_a_falling_curve_is_nan_and_its_negative_is_measured():
    h = np.logspace(-7, 2, 37)
    falling = xr.Dataset({"F": ("h", 10 - 5 * h / (h + 0.001))}, {"h": h})
    with pytest.warns(UserWarning, match="F falls.*its negative"):
        assert np.isnan(dw.dynamic_range(falling)["delta"])
    assert dw.dynamic_range(-falling)["delta"] == pytest.approx(10 * np.log10(81), abs=0.05)
