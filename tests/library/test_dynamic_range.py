import numpy as np
import pytest
import xarray as xr
from support import GRID, cayley_of, parameters_of, reference_rows, row_id

import dendrowave as dw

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
