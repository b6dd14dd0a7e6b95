"""What reconstructed cells and measured responses show."""

from collections.abc import Iterator

from dendrowave.findings.study import Entry, Study, Table, estimate
from dendrowave.paper.claims.evidence import Evidence

_TUFT_CONDITIONS = {
    "whole": "whole cell",
    "basal_only": "only basal sites driven",
    "apical_only": "only apical sites driven",
    "blocked": "apical tree blocked",
}


def _tuft(run: Evidence) -> Iterator[Entry]:
    ranges = run.dataset("tuft/simulation_dynamic_range")
    for tree, row in _TUFT_CONDITIONS.items():
        for p_lambda in (0.5, 0.9):
            point = ranges.sel(tree=tree, p_lambda=p_lambda)
            yield Entry(row, f"Δ in dB, at p_λ = {p_lambda}", *estimate(point))
        yield Entry(row, "F_max in kHz, at 0.9", point["F_max"].item(), decimals=3)


def _pruning(run: Evidence) -> Iterator[Entry]:
    ranges = run.dataset("pruning/simulation_dynamic_range").swap_dims(tree="G")
    for G in (28, 10, 5):
        for p_lambda in (0.6, 0.8, 1):
            point = ranges.sel(G=G, p_lambda=p_lambda)
            yield Entry(f"{G} generations", f"p_λ = {p_lambda}", *estimate(point))


def _fitted_curves(run: Evidence) -> Iterator[Entry]:
    fits = run.dataset("olfactory/fit")
    for group in fits["group"].data:
        fit, row = fits.sel(group=group), str(group)
        yield Entry(row, "p_λ", fit["p_lambda"].item(), decimals=2)
        for end in fit["p_lambda_interval"].data:
            yield Entry(row, "its 95% interval", end, decimals=2)
        for name in ("delta", "hill_delta"):
            yield Entry(row, "Δ in dB: model; Hill", fit[name].item())
        yield Entry(row, "AIC, model less Hill", (fit["aic"] - fit["hill_aic"]).item())


STUDY = Study(
    reads=[
        *(f"experiments/{name}/simulation_dynamic_range.nc" for name in ("tuft", "pruning")),
        "fits/olfactory/fit.nc",
    ],
    tables=[
        Table("tuft", "A CA1 pyramidal cell", "condition", _tuft),
        Table("pruning", "A pruned Purkinje cell", "Δ in dB", _pruning),
        Table("fits", "Fits to olfactory neurons", "curve", _fitted_curves),
    ],
)
