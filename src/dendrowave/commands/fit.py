"""Fit a table of measured responses, print the parameters, and save them with a plot."""

from argparse import Namespace

from dendrowave.analysis.fitting.arguments import NUMBERS
from dendrowave.analysis.fitting.groups import describe_fits, fit_groups, write_parameters
from dendrowave.datasets.storage import save_dataset
from dendrowave.plots.fits import draw_fits
from dendrowave.plots.plot import Style, render
from dendrowave.readers.cells import read_cell
from dendrowave.readers.responses import read_responses

_READING = ("stimulus", "response", "group", "sheet", "error", "scale")
_FITTING = ("G", "method", "shared", *NUMBERS)


def run(options: Namespace) -> int:
    choices = {name: value for name, value in vars(options).items() if name in _READING}
    data = read_responses(options.table, **choices)
    written = (
        [options.out / name for name in ("fit.csv", "fit_parameters.csv")] if options.out else []
    )
    if any(path.exists() and path.samefile(options.table) for path in written):
        raise ValueError(f"{options.table} would be overwritten; choose another --out")
    arguments = {name: value for name, value in vars(options).items() if name in _FITTING}
    if options.tree:
        arguments["tree"] = read_cell(options.tree, options.site_length)
    elif options.site_length is not None:
        raise ValueError("--site-length cuts a cell into sites, so it needs --tree")
    try:
        fits = fit_groups(data, **arguments)
    except ValueError as error:
        raise ValueError(f"{options.table}: {error}") from error
    ending = "Add --out DIR to save the parameters, the residuals and a plot."
    try:
        if options.out:
            save_dataset(fits, options.out / "fit.nc")
            write_parameters(fits, options.out / "fit_parameters.csv")
            render(lambda plot: draw_fits(plot, fits), options.out / "fit", Style())
            ending = f"Wrote the parameters, the residuals and a plot to {options.out}"
    finally:  # save before printing, and print even if saving fails, so that the fit is not lost
        print(describe_fits(fits))
    print(ending)
    return 0
