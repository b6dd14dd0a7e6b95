import csv
import math
import os
from functools import partial
from itertools import combinations

import numpy as np
import pytest
import xarray as xr
from scipy.optimize import least_squares
from support import DATA, GRID, outside_data

import dendrowave as dw
from dendrowave.analysis.fitting import models, tabulated
from dendrowave.commands.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

STIMULUS = np.append(0, np.logspace(-5, 3, 17))
SCALES = {"h_scale": 0.02, "amplitude": 400, "baseline": 5}
TRUTH = {"p_lambda": 0.7, **SCALES}
H = np.logspace(-6, 1, 15)
CELL = dw.Tree.from_parents([-1, 0, 0, 1, 1, 3, 3, 5, 5, 7, 7, 9, 9, 2, 2])

fit_ew = partial(dw.fit, method="ew")


def table(stimulus, response):
    return xr.Dataset(
        {"stimulus": ("observation", stimulus), "response": ("observation", response)}
    )


def synthetic(p_lambda, G, noise, seed=0, stimulus=STIMULUS, method="ew"):
    F = dw.solve(method, dw.cayley_tree(G), h=SCALES["h_scale"] * stimulus, p_lambda=p_lambda)["F"]
    response = np.repeat(SCALES["baseline"] + SCALES["amplitude"] * F.to_numpy(), 3)
    return table(np.repeat(stimulus, 3), np.random.default_rng(seed).normal(response, noise))


def simulated(tree, p_lambda, **settings):
    runs = dw.simulate(tree, h=H, p_lambda=p_lambda, steps=20_000, seed=1, **settings)
    return 400 * runs["F"].mean("realization").to_numpy() + 5


def noisy(response, noise, seed=0):
    return table(H, np.random.default_rng(seed).normal(response, noise))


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
    best = fit_ew(synthetic(0.85, 12, noise=0.3))
    assert best["G"] == 12
    assert best["aic"] < best["hill_aic"] - 50
    assert best.attrs["cautions"].startswith("The theory ew strays")
    assert "\n" not in best.attrs["cautions"]


@pytest.mark.slow
def test_the_default_covers_a_strong_coupling_that_ew_misses_and_warns_of():
    exact = simulated(dw.cayley_tree(10), 0.95)
    curves = [noisy(exact, 3, seed) for seed in range(12)]
    assert sum(covers(dw.fit(data, G=10), "p_lambda", 0.95) for data in curves) >= 10
    by_ew = [fit_ew(data, G=10) for data in curves]
    assert sum(covers(best, "p_lambda", 0.95) for best in by_ew) <= 4
    assert all("The theory ew strays" in best.attrs["cautions"] for best in by_ew)


def test_ew_keeps_its_released_numbers_and_is_quiet_at_weak_coupling():
    best = fit_ew(synthetic(0.3, 8, noise=1), G=8)
    found = [best["p_lambda"], *best["p_lambda_interval"], *best["baseline_interval"]]
    released = [0.291121, 0.263578, 0.31665, 4.557291, 5.196485]  # by fc0b982
    np.testing.assert_allclose(found, released, rtol=1e-5)
    assert best.attrs["cautions"] == ""


@pytest.mark.parametrize(
    ("tree", "settings"),
    [
        (CELL, {"refractory_steps": 4, "beta": 0.3, "a": 0.2, "p_gamma": 0.8}),
        (CELL.weighted(drive=CELL.generation > 2), {}),
        pytest.param(dw.cayley_tree(13), {}, marks=pytest.mark.slow),  # too large to be simulated
    ],
)
def test_a_tree_is_fitted_with_its_settings(tree, settings):
    best = dw.fit(
        noisy(simulated(tree, 0.9, **settings), 0.3), tree=tree, amplitude=400, **settings
    )
    for name, value in {"p_lambda": 0.9, "h_scale": 1, "baseline": 5}.items():
        assert covers(best, name, value), name
    assert np.ptp(best["p_lambda_interval"].data) < 0.2
    assert best["G"] == tree.G
    assert {name: best[name].item() for name in settings} == settings


@pytest.mark.parametrize(("p_lambda", "is_counted"), [(1, True), (0.85, False)])
def test_a_long_path_is_fitted_rightly_or_with_a_caution(p_lambda, is_counted):
    """Here EW is many times too low, so it must not stand in for spikes that can be counted."""
    chain = dw.Tree.from_parents(np.arange(-1, 30)).weighted(drive=np.arange(31) == 30)
    settings = {"p_lambda": p_lambda, "p_gamma": 0.9, "refractory_steps": 20}
    best = dw.fit(table(H, simulated(chain, **settings)), tree=chain, **settings)
    assert (best["amplitude"] == pytest.approx(400, rel=0.02)) == is_counted
    assert ("too few spikes" not in best.attrs["cautions"]) == is_counted


@pytest.mark.slow
def test_intervals_allow_for_the_error_of_pair_cause_at_fast_recovery():
    data = noisy(simulated(dw.cayley_tree(13), 1, p_gamma=1), 0.3)
    best = dw.fit(data, G=13, p_gamma=1)
    assert covers(best, "h_scale", 1)
    h = np.logspace(-7, 1, 33)
    runs = dw.simulate(dw.cayley_tree(13), h=h, p_lambda=1, p_gamma=1, realizations=2)
    assert covers(best, "delta", dw.dynamic_range(runs)["delta"])


@pytest.mark.parametrize("method", ["ew", "1s"])
def test_a_theory_fits_a_tree_whose_root_has_no_drive(method):
    tree = CELL.weighted(drive=CELL.generation > 2)
    F = dw.solve(method, tree, h=H, p_lambda=0.4)["F"].data
    best = dw.fit(noisy(400 * F + 5, 0.1), tree=tree, method=method, amplitude=400)
    assert best["p_lambda"] == pytest.approx(0.4, abs=0.01)


def test_cached_responses_are_reused_checked_and_bounded(tmp_path, monkeypatch):
    tree, data = CELL.pruned(3), noisy(simulated(CELL.pruned(3), 0.8), 1)
    simulations = []

    def simulate_once(*arguments, **keywords):
        simulations.append(simulations[0] if simulations else dw.simulate(*arguments, **keywords))
        return simulations[-1]

    def in_a_new_process(cache=tmp_path):
        monkeypatch.setattr(tabulated, "cache_root", lambda: cache)
        monkeypatch.setattr(models, "_models", {})
        simulated_before = len(simulations)
        return dw.fit(data, tree=tree)["p_lambda"].item(), len(simulations) - simulated_before

    monkeypatch.setattr(tabulated, "simulate", simulate_once)
    first, _ = in_a_new_process()
    assert in_a_new_process() == (first, 0)
    (kept,) = tmp_path.rglob("*.json")
    whole = kept.read_bytes()
    old, recent = kept.with_name("old.json"), kept.with_name("recent.json")
    for age, path in enumerate([recent, old], start=1):
        path.write_bytes(bytes(6_000_000))
        os.utime(path, (0, kept.stat().st_mtime - age))
    for damaged in (whole[:100], b"{}", whole.replace(b", 0.24", b", 0.14", 1)):
        kept.write_bytes(damaged)
        assert in_a_new_process() == (first, 1)
        assert kept.read_bytes() == whole
    assert set(tmp_path.rglob("*.json")) == {kept, recent}
    for unusable in (None, kept):  # no home directory, and a folder that cannot be made
        assert in_a_new_process(unusable) == (first, 1)


@pytest.mark.parametrize("held", [*combinations(TRUTH, 1), *combinations(TRUTH, 3), TRUTH])
def test_held_values_stay_and_the_rest_are_those_of_plain_least_squares(held):
    data = synthetic(TRUTH["p_lambda"], 8, noise=1)
    fixed = {name: 1.01 * TRUTH[name] for name in held}
    free = [name for name in TRUTH if name not in held]

    def residuals(factors, **pinned):
        rest = [name for name in free if name not in pinned]
        given = fixed | pinned | {n: x * TRUTH[n] for n, x in zip(rest, factors, strict=True)}
        model = {"h": given["h_scale"] * STIMULUS, "p_lambda": given["p_lambda"]}
        F = dw.solve("ew", dw.cayley_tree(8), **model)["F"].data
        return given["baseline"] + given["amplitude"] * np.repeat(F, 3) - data["response"].data

    def least_rss(**pinned):
        start = np.ones(len(free) - len(pinned))
        found = least_squares(residuals, start, kwargs=pinned).x if start.size else start
        return (residuals(found, **pinned) ** 2).sum()

    best = fit_ew(data, G=8, **fixed)
    for name, value in fixed.items():
        assert [best[name], *best[f"{name}_interval"]] == [value] * 3
    assert best["profile"].min() == pytest.approx(least_rss(), rel=5e-3)
    for name in free[-1:]:
        ends = [least_rss(**{name: end}) for end in best[f"{name}_interval"].data]
        assert ends == pytest.approx([best["profile_limit"].item()] * 2, rel=0.02)
    assert "bound" not in best.attrs["cautions"]


def test_the_profile_of_a_search_is_the_least_over_its_trees():
    data = synthetic(0.6, 8, noise=3)
    best = fit_ew(data, G=[5, 8, 12])
    assert best["profile"].idxmin() == best["p_lambda"]
    assert best["profile"].min() == pytest.approx((best["residual"] ** 2).sum().item())
    for p_lambda in (0, 0.5, 1):
        each = [fit_ew(data, G=G, p_lambda=p_lambda)["profile"].item() for G in (5, 8, 12)]
        assert best["profile"].sel(profile_p_lambda=p_lambda) == pytest.approx(min(each))
    assert dw.plot(best).child_axes[0].lines[0].get_ydata().min() == best["profile"].min()


@pytest.mark.parametrize(
    ("made", "given", "said"),
    [
        ({"refractory_steps": 7}, {"tree": CELL}, "(refractory_steps=7, not 1)"),
        ({"p_delta": 0.5}, {"tree": CELL}, "(p_delta=0.5, not 1)"),
        ({}, {"tree": CELL, "beta": 0.5}, "(beta=1, not 0.5)"),
        ({"p_lambda": [0.2, 0.6]}, {"tree": CELL}, "(several values of p_lambda)"),
        ({}, {"G": CELL.G}, "(another tree)"),
        ({}, {"tree": CELL.weighted(coupling=0.9)}, "(another tree)"),
        ({"refractory_steps": 7}, {"tree": CELL, "refractory_steps": 7}, None),
    ],
)
def test_a_dataset_with_other_settings_is_not_fitted_in_silence(made, given, said):
    data = dw.solve("1s", CELL, **{"h": H, "p_lambda": 0.2} | made)
    cautions = fit_ew(data.rename(h="stimulus", F="response"), **given).attrs["cautions"]
    assert said in cautions if said else "were made with" not in cautions


@pytest.mark.slow
@pytest.mark.parametrize(("p_lambda", "noise"), [(0.75, 3), (0.35, 2)])
def test_intervals_cover_the_truth_about_95_times_in_100(p_lambda, noise):
    delta = dw.dynamic_range(dw.solve("ew", dw.cayley_tree(8), h=GRID, p_lambda=p_lambda))["delta"]
    truth = {"p_lambda": p_lambda, "delta": delta.item(), **SCALES}
    fits = [fit_ew(synthetic(p_lambda, 8, noise, seed), G=8) for seed in range(80)]
    hits = np.array([[covers(best, *item) for item in truth.items()] for best in fits])
    assert hits.mean(axis=0).min() >= 0.87  # three binomial standard errors
    assert hits.mean() < 0.995


def test_the_units_of_the_data_do_not_matter():
    data = synthetic(0.7, 8, noise=1)
    plain, scaled = (
        fit_ew(data, G=8),
        fit_ew(table(data["stimulus"].data * 1e-9, data["response"].data * 1e-12), G=8),
    )
    assert scaled["p_lambda"] == pytest.approx(plain["p_lambda"].item(), abs=1e-3)
    np.testing.assert_allclose(
        scaled["amplitude_interval"] * 1e12, plain["amplitude_interval"], rtol=1e-3
    )


def test_a_falling_curve_is_the_mirror_of_a_rising_one():
    data = synthetic(0.7, 8, noise=1)
    rising, falling = (fit_ew(data.assign(response=s * data["response"]), G=8) for s in (1, -1))
    for name in ("p_lambda_interval", "h_scale_interval", "delta", "hill_delta", "aic"):
        np.testing.assert_allclose(falling[name], rising[name])
    np.testing.assert_allclose(falling["amplitude_interval"], -rising["amplitude_interval"][::-1])
    assert falling.attrs["cautions"] == rising.attrs["cautions"]


def test_an_error_weighs_as_replicates_would():
    once = synthetic(0.7, 8, noise=3).isel(observation=slice(None, None, 3))
    copies = 1 + 8 * (np.arange(STIMULUS.size) % 2)
    repeated = fit_ew(once.isel(observation=np.repeat(np.arange(copies.size), copies)), G=8)
    weighted = fit_ew(once.assign(error=("observation", 7 / np.sqrt(copies))), G=8)
    for name in ("p_lambda", "amplitude", "hill_delta"):
        assert weighted[name] == pytest.approx(repeated[name].item(), rel=1e-4)
    assert weighted["amplitude"] != pytest.approx(fit_ew(once, G=8)["amplitude"].item(), rel=1e-3)


@pytest.mark.slow
def test_weighted_intervals_cover_the_truth_when_the_noise_grows_with_the_response():
    exact = synthetic(0.75, 8, noise=0)
    exact["error"] = 0.05 * exact["response"]
    hits = []
    for seed in range(30):
        noisy = np.random.default_rng(seed).normal(exact["response"], exact["error"])
        best = fit_ew(exact.assign(response=("observation", noisy)), G=8)
        hits += [covers(best, *item) for item in {"p_lambda": 0.75, **SCALES}.items()]
    assert 0.87 <= np.mean(hits) < 1


def test_a_hill_curve_is_recovered_and_called_too_steep():
    stimulus = np.logspace(-2, 2, 25)
    response = np.random.default_rng(0).normal(10 / (1 + (2 / stimulus) ** 3), 0.05)
    with pytest.warns(UserWarning, match="steeper than the model can be"):
        best = fit_ew(table(stimulus, response), G=5)
    assert best["hill_exponent"] == pytest.approx(3, rel=0.05)
    assert best["hill_half"] == pytest.approx(2, rel=0.05)
    assert "p_lambda sits on its bound of 0" in best.attrs["cautions"]


@pytest.mark.parametrize(
    ("make", "G", "caution"),
    [
        (lambda: synthetic(0.3, 8, 1), [5, 8, 15], "G and p_lambda cannot be told apart"),
        (lambda: synthetic(0.2, 8, 15), 8, "is too wide to be of use"),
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
    assert caution in fit_ew(make(), G=G).attrs["cautions"]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (table([1, 2, 3], [1, 2, 3]), {}, "stimulus=.* distinct values"),
        (table(STIMULUS, 0 * STIMULUS), {}, "not constant"),
        (table(STIMULUS, STIMULUS).assign(error=0), {}, "error=.* above 0"),
        (table(-STIMULUS, STIMULUS), {}, "0 or more"),
        (table(STIMULUS, STIMULUS), {"method": "2s", "G": 5}, "infinite tree only"),
        (table(STIMULUS, STIMULUS), {"G": 2.5}, "G=2.5"),
        (table(STIMULUS, STIMULUS), {"G": math.inf}, "G=inf .* finite"),
        (table(STIMULUS, STIMULUS), {"G": 5, "tree": CELL}, "G=5 .* when a tree is given"),
        (table(STIMULUS, STIMULUS), {"tree": "cell.swc"}, "tree='cell.swc'"),
        (table(STIMULUS, STIMULUS), {"tree": CELL.weighted(drive=0)}, "can reach the root"),
        (
            table(STIMULUS, STIMULUS),
            {"tree": CELL.weighted(drive=CELL.generation > 2), "p_lambda": 0},
            "can reach the root at p_lambda=0",
        ),
        (table(STIMULUS, STIMULUS), {"G": [20, 40], "method": "simulation"}, "G=40 .* sites"),
        (table(STIMULUS, STIMULUS), {"baseline": 1e200}, "baseline=1e.200"),
        (table(STIMULUS, STIMULUS), {"beta": [0.5, 1]}, "beta=.* one finite number"),
        (table(STIMULUS, STIMULUS), {"p_lambda": 1.5}, "p_lambda=1.5"),
        (table(STIMULUS, STIMULUS), {"G": 4, "a": 30}, "a=30.* from -25 to 25"),
        (table(STIMULUS, STIMULUS), {"h_scale": 0}, "h_scale=0"),
        (table(STIMULUS, STIMULUS), {"amplitude": 0}, "amplitude=0"),
        (table(STIMULUS, STIMULUS), {"baseline": math.nan}, "baseline=nan"),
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
                "--method",
                "ew",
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


def test_the_command_takes_a_cell_with_settings_and_held_values(tmp_path, capsys):
    cell, given = dw.read_cell(DATA / "cell.swc", 5), {"refractory_steps": 3, "baseline": -2.5}
    data = noisy(simulated(cell, 0.8, refractory_steps=3) - 7.5, 0.5)
    data.to_dataframe().to_csv(tmp_path / "rates.csv", index=False)
    words = ["fit", str(tmp_path / "rates.csv"), "--site-length", "5", "--refractory-steps", "3"]
    assert main([*words, "--baseline", "-25e-1", "--tree", str(DATA / "cell.swc")]) == 0
    best, printed = dw.fit(data, tree=cell, **given), capsys.readouterr().out
    assert f"{best['p_lambda'].item():.4g}     (95%" in printed
    assert "refractory_steps=3, p_delta=1; baseline held at -2.5" in printed
    assert main(words) == 1
    assert "needs --tree" in capsys.readouterr().err


def test_the_command_reports_a_bad_table_in_one_line(tmp_path, capsys):
    assert main(["fit", str(tmp_path / "absent.csv")]) == 1
    assert capsys.readouterr().err == f"dendrowave: {tmp_path}/absent.csv: there is no such file\n"


def test_a_published_curve_is_fitted_and_its_second_solution_by_ew_is_named():
    data = dw.read_responses(outside_data("responses/Or42a_ethyl_acetate.csv"))
    assert dw.fit(data, G=10)["rmse"] < 0.02 * data["response"].max()
    two = "2 separate solutions, with p_lambda from 0.31 to 0.44 or from 0.99 to 1.00"
    assert two in fit_ew(data, G=10).attrs["cautions"]
