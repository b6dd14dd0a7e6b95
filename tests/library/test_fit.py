import csv
import math

import numpy as np
import pytest
import xarray as xr
from support import GRID, outside_data

import dendrowave as dw
from dendrowave.commands.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

STIMULUS = np.append(0, np.logspace(-5, 3, 17))
SCALES = {"h_scale": 0.02, "amplitude": 400, "baseline": 5}


def table(stimulus, response):
    return xr.Dataset(
        {"stimulus": ("observation", stimulus), "response": ("observation", response)}
    )


def synthetic(p_lambda, G, noise, seed=0, stimulus=STIMULUS, method="ew"):
    F = dw.solve(method, dw.cayley_tree(G), h=SCALES["h_scale"] * stimulus, p_lambda=p_lambda)["F"]
    response = np.repeat(SCALES["baseline"] + SCALES["amplitude"] * F.to_numpy(), 3)
    return table(np.repeat(stimulus, 3), np.random.default_rng(seed).normal(response, noise))


def covers(best, name, value):
    low, high = best[f"{name}_interval"].to_numpy()
    return low <= value <= high


@pytest.mark.parametrize(
    ("method", "p_lambda", "G"),
    [
        ("ew", 0.4, 10),
        ("ew", 0.58, 15),
        ("ew", 0.85, 12),
        ("1s", 0.25, 6),
        ("2s", 0.4, math.inf),
        ("pair", 0.7, 2),
    ],
)
def test_known_parameters_are_recovered(method, p_lambda, G):
    data = synthetic(p_lambda, G, noise=0.3, method=method)
    best = dw.fit(data, G=G, method=method)
    assert best["p_lambda"] == pytest.approx(p_lambda, abs=0.03)
    for name, value in SCALES.items():
        assert best[name] == pytest.approx(value, rel=0.1)
    model = {"h": best["h_scale"].item() * STIMULUS, "p_lambda": best["p_lambda"].item()}
    fitted = (
        best["baseline"] + best["amplitude"] * dw.solve(method, dw.cayley_tree(G), **model)["F"]
    )
    np.testing.assert_allclose(
        data["response"] - best["residual"], np.repeat(fitted.to_numpy(), 3), atol=0.03
    )


def test_a_double_sigmoid_gives_away_its_size_and_beats_a_hill_curve():
    best = dw.fit(synthetic(0.85, 12, noise=0.3))
    assert best["G"] == 12
    assert best["aic"] < best["hill_aic"] - 50
    assert best.attrs["cautions"] == ""


@pytest.mark.slow
@pytest.mark.parametrize(("p_lambda", "noise"), [(0.75, 3), (0.35, 2)])
def test_intervals_cover_the_truth_about_95_times_in_100(p_lambda, noise):
    delta = dw.dynamic_range(dw.solve("ew", dw.cayley_tree(8), h=GRID, p_lambda=p_lambda))["delta"]
    truth = {"p_lambda": p_lambda, "delta": delta.item(), **SCALES}
    fits = [dw.fit(synthetic(p_lambda, 8, noise, seed), G=8) for seed in range(80)]
    hits = np.array([[covers(best, *item) for item in truth.items()] for best in fits])
    assert hits.mean(axis=0).min() >= 0.87  # three binomial standard errors
    assert hits.mean() < 0.995


def test_the_units_of_the_data_do_not_matter():
    data = synthetic(0.7, 8, noise=1)
    plain, scaled = (
        dw.fit(data, G=8),
        dw.fit(table(data["stimulus"].data * 1e-9, data["response"].data * 1e-12), G=8),
    )
    assert scaled["p_lambda"] == pytest.approx(plain["p_lambda"].item(), abs=1e-3)
    np.testing.assert_allclose(
        scaled["amplitude_interval"] * 1e12, plain["amplitude_interval"], rtol=1e-3
    )


def test_a_falling_curve_is_the_mirror_of_a_rising_one():
    data = synthetic(0.7, 8, noise=1)
    rising, falling = (dw.fit(data.assign(response=s * data["response"]), G=8) for s in (1, -1))
    for name in ("p_lambda_interval", "h_scale_interval", "delta", "hill_delta", "aic"):
        np.testing.assert_allclose(falling[name], rising[name])
    np.testing.assert_allclose(falling["amplitude_interval"], -rising["amplitude_interval"][::-1])
    assert falling.attrs["cautions"] == rising.attrs["cautions"]


def test_an_error_weighs_as_replicates_would():
    once = synthetic(0.7, 8, noise=3).isel(observation=slice(None, None, 3))
    copies = 1 + 8 * (np.arange(STIMULUS.size) % 2)
    repeated = dw.fit(once.isel(observation=np.repeat(np.arange(copies.size), copies)), G=8)
    weighted = dw.fit(once.assign(error=("observation", 7 / np.sqrt(copies))), G=8)
    for name in ("p_lambda", "amplitude", "hill_delta"):
        assert weighted[name] == pytest.approx(repeated[name].item(), rel=1e-4)
    assert weighted["amplitude"] != pytest.approx(dw.fit(once, G=8)["amplitude"].item(), rel=1e-3)


def test_weighted_intervals_cover_the_truth_when_the_noise_grows_with_the_response():
    exact = synthetic(0.75, 8, noise=0)
    exact["error"] = 0.05 * exact["response"]
    hits = []
    for seed in range(30):
        noisy = np.random.default_rng(seed).normal(exact["response"], exact["error"])
        best = dw.fit(exact.assign(response=("observation", noisy)), G=8)
        hits += [covers(best, *item) for item in {"p_lambda": 0.75, **SCALES}.items()]
    assert 0.87 <= np.mean(hits) < 1


def test_a_hill_curve_is_recovered_and_called_too_steep():
    stimulus = np.logspace(-2, 2, 25)
    response = np.random.default_rng(0).normal(10 / (1 + (2 / stimulus) ** 3), 0.05)
    with pytest.warns(UserWarning, match="steeper than the model can be"):
        best = dw.fit(table(stimulus, response), G=5)
    assert best["hill_exponent"] == pytest.approx(3, rel=0.05)
    assert best["hill_half"] == pytest.approx(2, rel=0.05)
    assert "p_lambda sits on its bound of 0" in best.attrs["cautions"]


@pytest.mark.parametrize(
    ("make", "G", "caution"),
    [
        (lambda: synthetic(0.3, 8, 1), [5, 8, 15], "G and p_lambda cannot be told apart"),
        (lambda: synthetic(0.8, 12, 1), [4, 6], "G sits on a bound"),
        (lambda: synthetic(0.8, 12, 1), 4, "more than replicates scatter"),
        (lambda: synthetic(0.5, 8, 0.5, stimulus=STIMULUS[STIMULUS < 5]), 8, "never saturate"),
        (
            lambda: synthetic(0.8, 8, 0.5, stimulus=STIMULUS[STIMULUS > 0.1]),
            8,
            "above the fitted h10",
        ),
        (lambda: table(STIMULUS, np.arange(18.0) % 2), 8, "does not clearly rise or fall"),
        (
            lambda: synthetic(0.8, 8, 0.5, stimulus=np.append(0, STIMULUS[STIMULUS > 0.1])),
            8,
            "Every stimulus but 0 is above the fitted h10",
        ),
    ],
)
def test_doubts_are_stated(make, G, caution):
    assert caution in dw.fit(make(), G=G).attrs["cautions"]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (table([1, 2, 3], [1, 2, 3]), {}, "stimulus=.* distinct values"),
        (table(STIMULUS, 0 * STIMULUS), {}, "not constant"),
        (table(STIMULUS, STIMULUS).assign(error=0), {}, "error=.* above 0"),
        (table(-STIMULUS, STIMULUS), {}, "0 or more"),
        (table(STIMULUS, STIMULUS), {"method": "2s", "G": 5}, "infinite tree only"),
        (table(STIMULUS, STIMULUS), {"G": 2.5}, "G=2.5"),
        (
            table(STIMULUS, STIMULUS).assign_coords(group=("observation", list("ab") * 9)),
            {},
            "one curve",
        ),
    ],
)
def test_what_cannot_be_fitted_is_refused(data, options, message):
    with pytest.raises(ValueError, match=message):
        dw.fit(data, **options)


def test_the_command_fits_each_group_and_keeps_text_as_text(tmp_path, capsys):
    curves = {"=1+$x_$": synthetic(0.5, 8, 0.3), "b": synthetic(0.8, 8, 0.3, stimulus=STIMULUS[1:])}
    rows = [
        f"{name},{x},{y}"
        for name, data in curves.items()
        for x, y in data.to_dataframe().to_numpy()
    ]
    (tmp_path / "cells.csv").write_text("\n".join(["cell,$light_$,rate", *rows]))
    assert (
        main(
            [
                "fit",
                str(tmp_path / "cells.csv"),
                "--group",
                "cell",
                "--G",
                "8",
                "--out",
                str(tmp_path),
            ]
        )
        == 0
    )
    assert "=1+$x_$: 54 observations" in capsys.readouterr().out
    with (tmp_path / "fit_parameters.csv").open() as file:
        found = {row["group"]: float(row["p_lambda"]) for row in csv.DictReader(file)}
    assert found == pytest.approx({"'=1+$x_$": 0.5, "b": 0.8}, abs=0.01)
    assert dw.open_dataset(tmp_path / "fit.nc")["residual"].count("observation").data.tolist() == [
        54,
        51,
    ]
    assert (tmp_path / "fit.png").stat().st_size > 10_000


def test_the_command_reports_a_bad_table_in_one_line(tmp_path, capsys):
    assert main(["fit", str(tmp_path / "absent.csv")]) == 1
    assert capsys.readouterr().err == f"dendrowave: {tmp_path}/absent.csv: there is no such file\n"


def test_a_published_curve_is_fitted_to_a_few_percent():
    data = dw.read_responses(outside_data("responses/Or42a_ethyl_acetate.csv"))
    assert dw.fit(data, G=15)["rmse"] < 0.02 * data["response"].max()
