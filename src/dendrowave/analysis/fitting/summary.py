"""The HTML summary of a fit that notebooks display."""

import sys

import xarray as xr

from dendrowave.model.summary import html_table
from dendrowave.support.messages import counted

_SHOWN = {"p_lambda": "p_lambda", "G": "G", "delta": "dynamic range (dB)"} | {
    name: name for name in ("h_scale", "amplitude", "baseline")
}
_DIFFERENCES = {
    "p_lambda_difference": "p_lambda minus the control's",
    "delta_difference": "dynamic range minus the control's (dB)",
}
_INTERVALS = {f"{name}_interval" for name in _SHOWN}
_NEEDED = {"response", "aic", "hill_aic", "hill_delta", *_SHOWN, *_INTERVALS}
_MOST_GROUPS = 10


def show_in_notebooks() -> None:
    """Make IPython display a fit as a summary, with xarray's usual view collapsed below it.

    This registers a formatter for all datasets. A subclass of Dataset could have its own display,
    but xarray's comparisons would then not treat a fit as identical to the same fit read from disk.
    """
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if shell is None:
        return

    def as_html(dataset: xr.Dataset) -> str:
        whole = dataset._repr_html_()
        short = fit_as_html(dataset)
        return (
            f"{short}<details><summary>All variables</summary>{whole}</details>" if short else whole
        )

    formatter = shell.display_formatter.formatters["text/html"]
    if xr.Dataset not in formatter:  # do not replace a formatter that the user has registered
        formatter.for_type(xr.Dataset, as_html)


def fit_as_html(fit: xr.Dataset) -> str | None:
    """Return the summary, or None if the dataset is not a fit or lacks some of its variables."""
    is_whole = set(fit.data_vars) >= _NEEDED and fit.sizes.get("bound") == 2
    if fit.attrs.get("kind") not in ("fit", "fits") or not is_whole:
        return None
    if fit["p_lambda"].dims == ("group",) and fit.sizes["group"] <= _MOST_GROUPS:
        return "".join(fit_as_html(fit.isel(group=i)) or "" for i in range(fit.sizes["group"]))
    if fit["p_lambda"].ndim:
        return None
    rows = [["", "estimate", "95% interval"]]
    for name, label in (_SHOWN | _DIFFERENCES).items():
        if not {name, f"{name}_interval"} <= set(fit.data_vars):
            continue  # only a joint fit has differences
        low, high = fit[f"{name}_interval"].to_numpy()
        interval = "" if low == high else f"{low:.3g} to {high:.3g}"
        rows.append([label, f"{fit[name].item():.3g}", interval])
    rows.append(["Hill curve's range (dB)", f"{fit['hill_delta'].item():.3g}", ""])
    rows.append(["AIC, model less Hill", f"{(fit['aic'] - fit['hill_aic']).item():.1f}", ""])
    title = (
        f"Fit of {fit.attrs['method']} to {counted(int(fit['response'].count()), 'observation')}"
    )
    title += f" of {fit['group'].item()}" if "group" in fit.coords else ""
    return html_table(title, rows if fit["p_lambda"].notnull() else [], cautions_of(fit))


def cautions_of(fit: xr.Dataset) -> list[str]:
    """Return one curve's cautions: a variable if it is one of several, else an attribute."""
    text = fit["cautions"].item() if "cautions" in fit else fit.attrs.get("cautions", "")
    return str(text).splitlines()
