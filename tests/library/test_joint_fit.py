"""One fit to several curves, and intervals under uneven noise. All data are made up."""

import csv

import numpy as np
import pytest
import xarray as xr
from scipy.optimize import least_squares
from scipy.stats import t as t_distribution

import dendrowave as dw
from dendrowave.commands.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TREE = dw.cayley_tree(7)
DOSES = np.logspace(-4, 1, 10)
SCALES = ["h_scale", "amplitude", "baseline"]


def response(p_lambda, h_scale=1, amplitude=400, baseline=5):
    F = dw.solve("ew", TREE, h=h_scale * DOSES, p_lambda=p_lambda)["F"].data
    return np.repeat(baseline + amplitude * F, 4)


def table(noise=3, seed=1, **groups):
    exact = np.concatenate(list(groups.values()))
    return xr.Dataset(
        {
            "stimulus": ("observation", np.tile(np.repeat(DOSES, 4), len(groups))),
            "response": ("observation", np.random.default_rng(seed).normal(exact, noise)),
        },
        {"group": ("observation", np.repeat(list(groups), 4 * DOSES.size))},
    )


def fit(data, **arguments):
    return dw.fit(data, **{"G": 7, "method": "ew", "shared": SCALES} | arguments)


@pytest.fixture(scope="module")
def data():
    return table(vehicle=response(0.8), drug=response(0.5))


@pytest.fixture(scope="module")
def best(data):
    return fit(data)


def test_the_estimates_and_the_interval_are_those_of_plain_least_squares(data, best):
    def misses(x, difference=None):
        drug = x[4] if difference is None else x[0] + difference
        return np.append(response(x[0], *x[1:4]), response(drug, *x[1:4])) - data["response"].data

    plain = least_squares(misses, [0.8, 1, 400, 5, 0.5], x_scale="jac")
    assert best["group"].data.tolist() == ["vehicle", "drug"]
    np.testing.assert_allclose(best["p_lambda"], plain.x[[0, 4]], atol=1e-3)
    for name, value in zip(SCALES, plain.x[1:4], strict=True):
        np.testing.assert_allclose(best[name], value, rtol=3e-3)
    for name in ("p_lambda", "delta"):
        np.testing.assert_allclose(best[f"{name}_difference"], best[name] - best[name][0])
        assert best[f"{name}_difference_interval"].data[0].tolist() == [0, 0]
    for end in best["p_lambda_difference_interval"].data[1]:
        pinned = least_squares(misses, plain.x[:4], x_scale="jac", args=[end])
        t = np.sqrt((pinned.cost / plain.cost - 1) * 75)
        assert t == pytest.approx(t_distribution.ppf(0.975, 75), rel=0.01)
    assert "clearly worse" not in best.attrs["cautions"]


def test_with_the_scales_held_the_difference_in_delta_combines_two_separate_intervals(data):
    held = {"h_scale": 1, "amplitude": 400, "baseline": 5}
    joint = fit(data, **held)
    apart = [
        fit(data.isel(observation=data["group"] == g), shared=None, **held) for g in joint.group
    ]
    np.testing.assert_allclose(joint["delta"], [curve["delta"] for curve in apart], atol=0.01)
    widths = np.ptp(joint["delta_interval"].data, axis=1)
    np.testing.assert_allclose(widths, [np.ptp(c["delta_interval"].data) for c in apart], rtol=0.15)
    width = np.ptp(joint["delta_difference_interval"].data[1])
    assert width == pytest.approx(np.hypot(*widths), rel=0.02)


@pytest.mark.parametrize(
    ("shared", "held"),
    [([], {}), (["p_lambda", "baseline"], {}), (["h_scale"], {"p_lambda": 0.5})],
)
def test_only_what_is_shared_or_held_is_the_same_for_all_groups(shared, held):
    best = fit(table(a=response(0.5), b=response(0.5, amplitude=200)), shared=shared, **held)
    for name in ("p_lambda", *SCALES):
        assert (np.ptp(best[name].data) == 0) == (name in (*shared, *held))
    np.testing.assert_allclose(best["amplitude"], [400, 200], rtol=0.1)
    assert best["delta_difference_interval"].any() == (not shared)


def test_estimates_on_their_bounds_have_intervals_that_end_there():
    best = fit(table(a=response(1), b=response(0)))
    assert best["p_lambda_interval"].data[[0, 1], [1, 0]].tolist() == [1, 0]
    assert best["p_lambda_difference_interval"].data[1, 0] == -1


def test_a_wrong_sharing_is_warned_of():
    with pytest.warns(UserWarning, match="Sharing h_scale, amplitude, baseline fits clearly worse"):
        best = fit(table(a=response(0.5), b=response(0.5, amplitude=350)))
    assert all("clearly worse" in cautions for cautions in best["cautions"].data)


def test_a_search_gives_all_groups_one_tree_and_spans_the_trees_allowed():
    data = table(a=response(0.5), b=response(0.3))
    searched, on_7 = fit(data, G=[1, 7, 12]), fit(data)
    assert searched["G_interval"].data.tolist() == [[7, 12]] * 2
    assert searched["p_lambda_interval"].data[0, 0] < on_7["p_lambda_interval"].data[0, 0]


def test_errors_weigh_one_group_against_another(data):
    data = data.assign(error=xr.where(data["group"] == "drug", 1000, 1))
    alone = fit(data.isel(observation=data["group"] == "vehicle"), shared=None)
    assert fit(data)["h_scale"][0] == pytest.approx(alone["h_scale"].item(), rel=1e-3)


def test_units_do_not_matter_and_the_result_survives_a_file(data, best, tmp_path):
    scaled = fit(data.assign(stimulus=1e-9 * data["stimulus"], response=-1e-12 * data["response"]))
    name = "delta_difference_interval"
    np.testing.assert_allclose(scaled[name], best[name], rtol=1e-3)
    best.to_netcdf(tmp_path / "fit.nc")
    xr.testing.assert_identical(dw.open_dataset(tmp_path / "fit.nc"), best)
    assert len(dw.plot(best).lines) == 4


def test_the_legend_names_each_curve_by_its_group(best):
    legend = dw.plot(best, label="cell 1").get_legend()
    names = [text.get_text().partition(":")[0] for text in legend.texts]
    assert names == ["cell 1, vehicle", "cell 1, drug"]


@pytest.mark.parametrize(
    ("rows", "shared", "message"),
    [
        (slice(None), ["G"], "shared=.* the tree is always shared"),
        (slice(None), True, "shared=True"),
        (slice(None), None, "or give shared"),
        (slice(40), SCALES, "two or more curves"),
        (slice(45), SCALES, "curve 'drug': stimulus"),
    ],
)
def test_what_cannot_be_fitted_together_is_refused(data, rows, shared, message):
    with pytest.raises(ValueError, match=message):
        fit(data.isel(observation=rows), shared=shared)


def test_the_command_prints_and_saves_the_differences(data, best, tmp_path, capsys):
    named = data.assign_coords(group=data["group"].str.replace("drug", "=$x_$"))
    named.to_dataframe().to_csv(tmp_path / "drug.csv", index=False)
    words = ["fit", str(tmp_path / "drug.csv"), "--group", "group", "--G", "7", "--method", "ew"]
    assert main([*words, "--shared", *SCALES, "--out", str(tmp_path)]) == 0
    assert "=$x_$ minus vehicle:" in capsys.readouterr().out
    with (tmp_path / "fit_parameters.csv").open() as file:
        _, drug = csv.DictReader(file)
    assert float(drug["delta_difference_high"]) == pytest.approx(
        best["delta_difference_interval"].data[1, 1], rel=1e-4
    )
    drawn = (tmp_path / "fit.csv").read_text()
    assert drug["p_lambda_difference_low"] in drawn


def test_noise_that_grows_with_the_response_widens_the_intervals_that_rest_on_strong_responses():
    """The same numbers are added as noise, in order of size or else shuffled."""
    exact, generator = response(0.4), np.random.default_rng(0)
    growing = generator.normal(0, 0.06 * exact)
    widths = [
        np.ptp(fit(table(0, a=exact + noise), shared=None)["amplitude_interval"].data)
        for noise in (growing, generator.permutation(growing))
    ]
    assert widths[0] > 1.3 * widths[1]


@pytest.mark.slow
def test_intervals_cover_h_scale_when_the_noise_grows_with_the_response():
    exact = response(0.4)
    fits = [fit(table(0.06 * exact, seed, a=exact), shared=None) for seed in range(60)]
    low, high = np.transpose([best["h_scale_interval"] for best in fits])
    assert np.mean((low <= 1) & (high >= 1)) >= 0.88
