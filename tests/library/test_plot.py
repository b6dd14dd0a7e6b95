"""`plot` and `plot_tree` draw the datasets' own numbers, and notebooks get short summaries."""

import math
import sys
from types import SimpleNamespace

import matplotlib
import numpy as np
import pytest
import xarray as xr
from matplotlib import pyplot
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from support import DATA

import dendrowave as dw
from dendrowave.analysis.fitting.summary import fit_as_html
from dendrowave.plots.morphology import draw_weights

H, COUPLINGS = np.logspace(-5, 1, 19), [0.3, 0.7]
TREE = dw.cayley_tree(3)


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.fixture(scope="module")
def runs():
    return dw.simulate(TREE, h=[0, *H], p_lambda=COUPLINGS, steps=2000, realizations=3)


@pytest.fixture(scope="module")
def life():
    return dw.survival(TREE, p_lambda=np.linspace(0, 1, 11), p_delta=[0.1, 0.2], steps=300)


@pytest.fixture
def cell():
    return dw.read_cell(DATA / "awkward/radius_NA.swc")


def saved(name):
    return dw.open_dataset(DATA / f"format_1/{name}.nc")


def theory(p_lambda=COUPLINGS, tree=TREE, **model):
    return dw.solve("ew", tree, h=H, p_lambda=p_lambda, **model)


def legend(axes):
    return [text.get_text() for text in axes.get_legend().texts]


def points(container):
    """The x, y and error of a set of error bars."""
    bars = np.array(container.lines[2][0].get_segments())
    return *container.lines[0].get_data(), np.ptp(bars[..., 1], axis=1) / 2


def test_a_simulation_and_its_theory_share_a_colour(runs, ax):
    ew = theory([0.1 + 0.2, 0.7])
    assert dw.plot(runs, ew, ax=ax) is ax
    lines = [line for line in ax.lines if line.get_linestyle() == "-"]
    for index, (bars, line) in enumerate(zip(ax.containers, lines, strict=True)):
        F = runs.F.isel(p_lambda=index, h=slice(1, None))
        expected = H, F.mean("realization"), F.std("realization", ddof=1) / 3**0.5
        np.testing.assert_allclose(np.array(points(bars), float), expected, atol=1e-12)
        np.testing.assert_allclose(line.get_ydata(), ew.F.isel(p_lambda=index))
        assert to_rgba(bars.lines[0].get_color()) == to_rgba(line.get_color())
    assert to_rgba(lines[0].get_color()) != to_rgba(lines[1].get_color())
    assert (ax.get_xscale(), ax.get_xlabel(), ax.get_ylabel()) == ("log", "$h$ (kHz)", "$F$ (kHz)")
    assert legend(ax) == [r"$p_\lambda$ = 0.3", r"$p_\lambda$ = 0.7", "simulation", "EW"]


def test_many_values_get_a_colour_bar_and_a_selection_its_own_colour(runs, ax):
    dw.plot(theory(np.linspace(0, 1, 21)), runs.sel(p_lambda=0.7), ax=ax)
    lines = [line for line in ax.lines if line.get_linestyle() == "-"]
    assert to_rgba(ax.containers[0].lines[0].get_color()) == to_rgba(lines[14].get_color())
    bar = ax.figure.axes[1]
    assert (len(lines), bar.get_ylabel()) == (21, r"$p_\lambda$")
    assert (bar.get_yticks()[7], bar.get_yticklabels()[7].get_text()) == (14, "0.7")


def test_trees_are_told_apart(cell, ax):
    trees = cell, cell.weighted(drive=cell.region == "basal"), cell.pruned(1)
    dw.plot(*(theory(0.7, tree) for tree in trees), ax=ax)
    names = ["$G$ = 2, 5 sites", "$G$ = 2, 5 sites, drive (soma 0)", "$G$ = 1, 3 sites", "EW"]
    assert (legend(ax), ax.get_title()) == (names, r"$p_\lambda$ = 0.7")


def test_dynamic_ranges_run_along_the_coupling(runs, ax):
    ranges = dw.dynamic_range(runs)
    dw.plot(ranges, ax=ax)
    expected = COUPLINGS, ranges.delta, ranges.delta_error
    np.testing.assert_allclose(np.array(points(ax.containers[0]), float), expected)
    assert ax.get_ylabel() == r"$\Delta$ (dB)"


def test_survival_is_the_share_that_lasts(life, ax):
    dw.plot(life, ax=ax)
    share = np.isinf(life.lifetime).mean("realization").sel(p_delta=0.2)
    _, y, error = points(ax.containers[1])
    assert (share.min(), share.max()) == (0, 1)
    np.testing.assert_allclose(
        np.array([y, error], float), [share, np.sqrt(share * (1 - share) / 19)], atol=1e-12
    )


def test_a_critical_coupling_names_its_tree_and_steps(life, ax):
    edge = dw.critical_coupling(life)
    dw.plot(edge, ax=ax)
    expected = [0.1, 0.2], edge.p_lambda_c, edge.p_lambda_c_error
    np.testing.assert_allclose(np.array(points(ax.containers[0]), float), expected)
    assert ax.get_title() == "$G$ = 3, 22 sites, random start, 300 steps"


@pytest.mark.parametrize("name", ["fit", "fits"])
def test_a_fit_lies_over_its_measurements(name, ax):
    fit = saved(name)
    dw.plot(fit, ax=ax)
    for line, drawn in zip(ax.lines, ["response", "curve", "hill_curve"], strict=True):
        np.testing.assert_array_equal(line.get_ydata(), fit[drawn].squeeze())
    assert ax.get_xlabel() == fit.stimulus.long_name


def test_new_axes_leave_matplotlib_as_it_was(cell):
    before = matplotlib.get_backend(), dict(matplotlib.rcParams)
    drawn = [dw.plot(saved("dynamic_range")), dw.plot_tree(cell)]
    assert (matplotlib.get_backend(), dict(matplotlib.rcParams)) == before
    assert [one.figure.number for one in drawn] == pyplot.get_fignums()[-2:]
    pyplot.close("all")


def test_a_refusal_says_what_to_select_and_opens_no_figure(runs, life, cell):
    rates = theory(0.7, cell, resolve="site").rate
    before = pyplot.get_fignums()
    for call, message in [
        (lambda: dw.plot(theory(beta=[0.5, 1])), r"p_lambda, beta, as in \.sel\(beta=0.5\)"),
        (lambda: dw.plot(runs, life), "responses.*survival.* one kind"),
        (lambda: dw.plot(cell), "plot_tree draws a tree"),
        (lambda: dw.plot(runs, ax=np.zeros(2)), "one matplotlib Axes"),
        (lambda: dw.plot_tree(cell, rates), r"Select h, as in \.sel\(h="),
        (lambda: dw.plot_tree(TREE, rates.isel(h=0)), "of 22 sites, not of 5 sites"),
        (lambda: dw.plot_tree(cell, [1, 2]), "each of 5 sites"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
    assert pyplot.get_fignums() == before


def test_a_cell_is_coloured_by_region(ax):
    with pytest.warns(UserWarning, match="hillock"):
        cell = dw.read_cell(DATA / "awkward/custom_basal_on_hillock.swc")
    assert dw.plot_tree(cell, ax=ax) is ax
    keys = dict(zip(legend(ax), ax.get_legend().legend_handles, strict=True))
    assert list(keys) == ["soma", "apical", "other"]
    expected = [to_rgba(keys[name].get_color()) for name in cell.region[cell.site_of_segment]]
    np.testing.assert_array_equal(ax.collections[0].get_colors(), expected)
    np.testing.assert_array_equal(ax.collections[0].get_segments(), cell.segments[..., :2])


def test_a_condition_shows_where_its_weights_lie(cell, ax):
    draw_weights(ax, cell.weighted(drive=[1, 0, 0, 1, 1], coupling=[1, 1, 0.5, 1, 1]))
    keys = dict(zip(legend(ax), ax.get_legend().legend_handles, strict=True))
    labels = np.array(["unweighted", "drive 0", "drive 0, coupling 0.5", *["unweighted"] * 2])
    expected = [to_rgba(keys[name].get_color()) for name in labels[cell.site_of_segment]]
    assert len(set(expected)) == len(keys) == 3
    np.testing.assert_array_equal(ax.collections[0].get_colors(), expected)


@pytest.mark.parametrize("place", ["site", "generation"])
def test_a_tree_takes_rates_by_site_or_generation(place, ax):
    rate = theory(0.7, resolve=place).rate.isel(h=8)
    dw.plot_tree(TREE, rate, ax=ax)
    plain = Figure().subplots()
    dw.plot_tree(TREE, rate.data if place == "site" else rate.data[TREE.generation], ax=plain)
    np.testing.assert_array_equal(*(one.collections[0].get_colors() for one in (ax, plain)))
    assert ax.figure.axes[1].get_ylabel() == "rate (kHz)"
    assert ax.figure.axes[1].get_ylim() == pytest.approx((rate.data.min(), rate.data.max()))


def test_an_infinite_tree_shows_its_middle(ax):
    dw.plot_tree(dw.cayley_tree(math.inf, 9), ax=ax)
    assert ax.figure.axes[1].get_ylabel() == "generation, of the first 5"


def test_a_tree_sums_itself_up():
    cell = dw.read_cell(DATA / "cell.swc")
    shown = cell.weighted(coupling=0.5)._repr_html_()
    for row in ("sites</th><td>8<", "tips</th><td>4<", "coupling</th><td>0.5<", "dropped the axon"):
        assert row in shown
    assert "<td>3,145,726<" in dw.cayley_tree(20)._repr_html_()
    assert "infinite" in dw.cayley_tree(math.inf)._repr_html_()


def test_a_fit_sums_itself_up_in_ipython_and_other_datasets_do_not(monkeypatch):
    class Formatter(dict):
        for_type = dict.__setitem__

    html = Formatter()
    shell = SimpleNamespace(display_formatter=SimpleNamespace(formatters={"text/html": html}))
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    fit = saved("fit").assign_attrs(cautions="a <b> doubt")
    short, _, rest = html[xr.Dataset](fit).partition("<details>")
    low, high = fit.p_lambda_interval.data
    assert f"<td>{fit.p_lambda.item():.3g}</td><td>{low:.3g} to {high:.3g}</td>" in short
    assert "<li>a &lt;b&gt; doubt</li>" in short
    assert "hill_curve" in rest
    assert "Fit of ew" in fit_as_html(saved("fits"))
    assert not any(map(fit_as_html, [saved("theory"), fit[["p_lambda"]], fit.isel(bound=0)]))


def test_a_selected_place_shows_its_own_rate(ax):
    tips = theory(0.7, resolve="generation").sel(generation=3)
    np.testing.assert_allclose(dw.plot(tips, ax=ax).lines[0].get_ydata(), tips.rate.sel(h=H))


def test_a_map_follows_the_numbers_of_the_sites(ax):
    rate = theory(0.7, resolve="site").rate.isel(h=8)
    dw.plot_tree(TREE, rate, ax=ax)
    other = dw.plot_tree(TREE, rate.sortby(rate), ax=Figure().subplots())
    np.testing.assert_array_equal(*(one.collections[0].get_colors() for one in (ax, other)))


def test_datasets_that_look_alike_are_numbered_and_get_no_false_method(runs, ax):
    dw.plot(runs.F.sel(p_lambda=0.7).mean("realization"), theory(0.7).F.reindex(h=runs.h), ax=ax)
    assert legend(ax) == ["dataset 1", "dataset 2"]


def test_a_second_call_keeps_the_legend_or_warns(runs, ax):
    dw.plot(runs, ax=ax)
    dw.plot(theory(COUPLINGS), ax=ax)
    assert legend(ax)[-2:] == ["simulation", "EW"]
    with pytest.warns(UserWarning, match="give their datasets to one call"):
        dw.plot(theory(tree=dw.cayley_tree(4)), ax=ax)


def test_color_and_label_name_curves_beside_the_users_own(runs, ax):
    ax.plot([1e-3, 1], [0, 0.2], label="mine")
    ax.set_title("my title")
    dw.plot(runs.sel(p_lambda=0.7), ax=ax, color="red", label="control")
    dw.plot(theory(0.3), ax=ax, label="drug")
    dw.plot(theory(), ax=ax, color="green", label="both")
    assert to_rgba(ax.containers[0].lines[0].get_color()) == to_rgba("red")
    drug, pale, full = (to_rgba(line.get_color()) for line in ax.lines[-3:])
    assert drug == to_rgba("C1") and pale != full == pytest.approx(to_rgba("green"))
    assert legend(ax)[:4] == ["mine", "control", "drug", r"both, $p_\lambda$ = 0.3"]
    assert {"mine", "control", "drug"} < set(ax.get_legend_handles_labels()[1])
    assert ax.get_title() == "my title"
    with pytest.raises(ValueError, match="color='rde'"):
        dw.plot(runs, ax=ax, color="rde")


def test_the_users_style_gives_the_colours_and_sizes(runs):
    style = {"axes.prop_cycle": matplotlib.cycler(color="ycm"), "axes.facecolor": "k"}
    with matplotlib.rc_context(style | {"legend.fontsize": 17, "lines.linewidth": 4}):
        ax = dw.plot(runs, theory(), ax=Figure().subplots())
        fit = dw.plot(saved("fit"), ax=Figure().subplots())
    assert {to_rgba(line.get_color()) for line in ax.lines} == {to_rgba("y"), to_rgba("c")}
    assert [to_rgba(line.get_color()) for line in fit.lines] == list(map(to_rgba, "ycm"))
    assert ax.containers[0].lines[0].get_markerfacecolor() == to_rgba("k")
    assert (ax.get_legend().texts[0].get_fontsize(), ax.lines[-1].get_linewidth()) == (17, 4)


def test_a_second_call_does_not_follow_our_blue_with_matplotlibs(runs):
    ax = dw.plot(runs.isel(p_lambda=0), label="control")
    dw.plot(runs.isel(p_lambda=1), ax=ax, label="drug")
    assert to_rgba(ax.lines[-1].get_color()) == to_rgba("tab:orange")


def test_each_quantity_has_its_own_name_on_the_axis():
    lasting = dw.simulate(TREE, h=[0.1, 1], p_lambda=0.1, p_delta=0.5, keep_spikes=True)
    statistics = dw.spike_statistics(lasting)
    for rate in (statistics, statistics.rate, statistics[["rate"]]):
        assert dw.plot(rate, ax=Figure().subplots()).get_ylabel() == "spike rate (kHz)"
    trains = dw.simulate(
        TREE, h=np.logspace(-4, 1, 21), p_lambda=0.3, steps=20_000, keep_spikes=True
    )
    axes = dw.plot(dw.readout_range(trains).delta, ax=Figure().subplots())
    assert axes.get_ylabel() == r"$\Delta_r$ (dB)"


@pytest.fixture(scope="module")
def sweeps():
    inputs = {
        "sweep": dw.Input("longest_path", [1, math.inf], start=2, duration=1, delay=[-1, 0, 2]),
        "shunt": dw.Input(2, 0.5, inhibits=True),
    }
    return dw.trials(TREE, h=0, p_lambda=0.8, steps=20, inputs=inputs, record=[12, 1, 5])


def test_trials_show_their_inputs_and_recorded_sites(sweeps, ax):
    point = sweeps.sel(sweep_rate=1, sweep_delay=2)
    dw.plot(point.isel(site=[1, 0, 2]), ax=ax)
    sweep, _, burn_in = (patch.get_data() for patch in ax.patches)
    assert np.flatnonzero(sweep.values > sweep.baseline).tolist() == [2, 4, 6, 8]
    assert burn_in.edges[0] < burn_in.edges[1] == -0.5
    names = [text.get_text() for text in ax.get_yticklabels(minor=True)]
    assert names == ["sweep", "shunt (inhibits)", "site 1 (1)", "site 5 (2)", "site 12 (3)"]
    assert "sweep_delay = 2 ms" in ax.get_title()
    expected = point["site_spikes"].sel(site=[1, 5, 12]).mean("realization").T
    for axes in (ax, dw.plot(point, of="site_spikes", ax=Figure().subplots())):
        np.testing.assert_allclose(axes.images[0].get_array(), expected)


@pytest.mark.parametrize(("first", "burn_in", "is_shown"), [(1, 500, 1), (0, 500, 0), (1, 0, 0)])
def test_a_pulse_at_step_0_is_shown_to_be_on_in_the_burn_in(first, burn_in, is_shown, ax):
    envelope = [first, 1] + [0] * 18
    dw.plot(dw.trials(TREE, h=0.1, p_lambda=0.5, envelope=envelope, burn_in=burn_in), ax=ax)
    assert ("on for the 500 ms of burn-in" in legend(ax)) == is_shown
    assert (ax.get_xlim()[0] < -0.5) == is_shown


def test_an_evoked_measure_runs_along_the_swept_field(sweeps, ax):
    evoked = dw.evoked_response(sweeps, (2, 20))
    dw.plot(evoked, of="latency", ax=ax)
    expected = [-1, 0, 2], evoked.latency[0], evoked.latency_error[0]
    np.testing.assert_allclose(np.array(points(ax.containers[0]), float), expected)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("sweep_delay (ms)", "latency (ms)")
    by_rate = dw.plot(evoked.sel(sweep_delay=2), ax=Figure().subplots())
    assert [text.get_text() for text in by_rate.get_xticklabels()] == ["1", "∞"]
    with pytest.raises(ValueError, match="one of spike_count, chance, latency, rise_time"):
        dw.plot(evoked, of="gain")


def test_gain_and_the_unwrapped_lag_lie_beside_the_weak_limit():
    chain = dw.Tree.from_parents(np.arange(-1, 9)).weighted(drive=np.arange(10) > 5)
    model = {"h": 0.01, "p_lambda": 1, "period": [6, 50, 4.5, 12], "steps": 300, "burn_in": 30}
    with pytest.warns(UserWarning, match="has no lag"):  # the four waves cancel at a period of 4
        dw.frequency_response(chain, **model | {"period": 4})
    response = dw.frequency_response(chain, **model).sortby("frequency")
    gain, lag = dw.plot(response).figure.axes
    pyplot.close("all")
    expected = response.frequency, response.gain, response.gain_error
    np.testing.assert_allclose(np.array(points(gain.containers[0]), float), expected)
    np.testing.assert_allclose(gain.lines[-1].get_ydata(), response.weak_gain)
    np.testing.assert_allclose(lag.lines[-1].get_ydata(), 7.5)
    unwrapped = response.lag + response.period * [0, 1, 1, 2]
    np.testing.assert_allclose(np.array(points(lag.containers[0])[1], float), unwrapped)
    assert {"20", "50", "100", "200"} <= {text.get_text() for text in lag.get_xticklabels()}
    single = dw.plot(response.sel(period=12), ax=Figure().subplots())
    assert single.get_xlim() == pytest.approx((1000 / 24, 1000 / 6))
    assert legend(gain) == ["simulation, $h$ = 0.01 kHz", "weak limit"]


def test_what_would_mislead_is_refused(life):
    with pytest.raises(ValueError, match="with their realizations"):
        dw.plot(life.mean("realization"))
    tables = [
        xr.Dataset(
            {"stimulus": ("observation", H, {"units": unit}), "response": ("observation", H)}
        )
        for unit in ("nA", "pA")
    ]
    with pytest.raises(ValueError, match="one unit of stimulus, not nA and pA"):
        dw.plot(*tables)
