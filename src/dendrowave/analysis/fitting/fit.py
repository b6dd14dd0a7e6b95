"""The public function `fit`."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from dendrowave.analysis.fitting.arguments import DEFAULT_METHOD
from dendrowave.analysis.fitting.joint import fit_jointly
from dendrowave.analysis.fitting.measurements import check_dataset
from dendrowave.analysis.fitting.options import Options
from dendrowave.analysis.fitting.single import fit_curve
from dendrowave.model.settings import DEFAULTS
from dendrowave.model.trees import Tree
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.messages import warn


def fit(
    data: xr.Dataset,
    *,
    G: float | Sequence[int] | None = None,
    method: str = DEFAULT_METHOD,
    tree: Tree | None = None,
    beta: float = DEFAULTS["beta"],
    a: float = DEFAULTS["a"],
    p_gamma: float = DEFAULTS["p_gamma"],
    refractory_steps: int = DEFAULTS["refractory_steps"],
    p_lambda: float | None = None,
    h_scale: float | None = None,
    amplitude: float | None = None,
    baseline: float | None = None,
    shared: Sequence[str] | None = None,
) -> xr.Dataset:
    """Fit the model to measured responses, by least squares.

    The model is ``response = baseline + amplitude * F(h_scale * stimulus)``, where F is the firing
    rate of the tree's root at the coupling `p_lambda`. Spikes last one step.

    Parameters
    ----------
    data : xarray.Dataset
        The variables `stimulus` and `response`, in any units, as `read_responses` returns them. A
        curve needs at least 4 distinct stimuli. If there is a variable `error`, each observation
        is weighted by 1/error². Only the ratios of the errors matter.
    G : int or sequence of int, optional
        The number of generations of a binary Cayley tree, or several numbers to search among. By
        default, 1 to 20 are searched.
    method : str, default "automaton"
        How F is found. "automaton" simulates the tree once and caches its responses on disk, but
        solves the theory "pair_cause" for Cayley trees with G above 12. "simulation" simulates at
        any size. The name of a theory, such as "ew", uses that theory.
    tree : Tree, optional
        The tree to fit in place of a Cayley tree, such as a cell from `read_cell`.
    beta : float, default 1
        The chance that a spike passes away from the root, relative to that towards the root.
    a : float, default 0
        The stimulus at generation g is multiplied by ``exp(a * g)``.
    p_gamma : float, default 0.5
        The chance in each 1 ms step that a refractory site recovers.
    refractory_steps : int, default 1
        The least time for which a site stays refractory, in ms.
    p_lambda : float, optional
        The coupling: the chance that a spike passes to a neighbour. A number holds it fixed, and
        by default it is estimated. The same goes for the next three.
    h_scale : float, optional
        The stimulus rate h that one unit of `stimulus` causes, in kHz per stimulus unit.
    amplitude : float, optional
        The change of the response with F, in response units per kHz. Negative for a falling curve.
    baseline : float, optional
        The response at F = 0, in response units.
    shared : sequence of str, optional
        Fit all the groups in the data's coordinate `group` together. The parameters named here,
        among "p_lambda", "h_scale", "amplitude" and "baseline", have one value for all groups. So
        does the tree, even if the list is empty. The first group in the data is the control.

    Returns
    -------
    xarray.Dataset
        p_lambda, G, h_scale, amplitude, baseline
            The estimates, in the units above.
        delta
            The dynamic range of the fitted curve, in dB.
        p_lambda_interval, G_interval, and so on for those six
            The 95% profile-likelihood interval, along `bound` ("low", "high").
        stimulus, response, error, residual
            The data, and the measured minus the fitted response, along `observation`.
        curve, hill_curve
            The model and a four-parameter Hill curve, at the stimuli `curve_stimulus`.
        rmse, aic
            The root mean square of the residuals, and Akaike's information criterion, which is
            lower for a better fit. Only `aic` is weighted by the errors.
        hill_exponent, hill_half, hill_delta, hill_rmse, hill_aic
            The Hill curve's exponent, half-way stimulus, dynamic range in dB, rmse and aic.
        profile, profile_limit
            The least residual sum of squares at each coupling in `profile_p_lambda`, and the sum
            of squares below which a coupling lies within its interval.

        With `shared`, every variable has the dimension `group`, and shorter curves are padded with
        NaN. There is no `profile` or `profile_limit`, and these are added:

        p_lambda_difference, delta_difference
            The group's estimate minus that of the control; `delta_difference` is in dB.
        p_lambda_difference_interval, delta_difference_interval
            Their 95% profile-likelihood intervals.
        cautions
            The warnings that apply to the group, one on each line.

    Warns
    -----
    UserWarning
        For each reason to distrust the estimates. The attribute `cautions` of the result keeps
        these warnings, one on each line.

    Examples
    --------
    Made-up data, from a tree with p_lambda = 0.4:

    >>> import xarray as xr
    >>> dose = np.repeat(np.logspace(-4, 1, 12), 3)
    >>> F = dw.solve("ew", dw.cayley_tree(6), h=np.unique(dose), p_lambda=0.4).F.sel(h=dose)
    >>> rate = np.random.default_rng(0).normal(5 + 400 * F, 1)
    >>> data = xr.Dataset({"stimulus": ("observation", dose), "response": ("observation", rate)})
    >>> best = dw.fit(data, G=6, method="ew")
    >>> round(float(best.p_lambda), 1)
    0.4

    A drug that lowers p_lambda to 0.2, and leaves the scales as they were:

    >>> F = dw.solve("ew", dw.cayley_tree(6), h=np.unique(dose), p_lambda=0.2).F.sel(h=dose)
    >>> rate = np.random.default_rng(1).normal(5 + 400 * F, 1)
    >>> both = xr.concat([data, data.assign(response=("observation", rate))], "observation")
    >>> both.coords["group"] = ("observation", np.repeat(["control", "drug"], dose.size))
    >>> best = dw.fit(both, G=6, method="ew", shared=["h_scale", "amplitude", "baseline"])
    >>> round(float(best.p_lambda_difference.sel(group="drug")), 1)
    -0.2
    """
    held = {"p_lambda": p_lambda, "h_scale": h_scale, "amplitude": amplitude, "baseline": baseline}
    settings = {"beta": beta, "a": a, "p_gamma": p_gamma, "refractory_steps": refractory_steps}
    options = Options.of(G, method, tree, shared, **settings, **held)
    check_dataset(data)
    if shared is None and "group" in data.coords and np.unique(data["group"]).size > 1:
        allowed = (
            "one curve; fit each of data.groupby('group'), or give shared to fit them together"
        )
        raise invalid_argument("data", np.unique(data["group"]), allowed)
    result = fit_curve(data, options) if shared is None else fit_jointly(data, options)
    for caution in result.attrs["cautions"].splitlines():
        warn(caution)
    return result
