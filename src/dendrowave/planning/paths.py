"""Paths of results that Python code needs too. The rules spell out their own."""

from dendrowave.support.installation import ROOT

DEFAULT_CONFIG = ROOT / "config/config.yaml"

INPUT = "results/inputs/{sha256}"
RAW = "results/raw/{kind}/{batch}.nc"
EXPERIMENT = "results/experiments/{experiment}"
CLAIMS = "results/claims.csv"
CONFIG = "results/config.yaml"
PAGE = "results/index.html"
REPORT = "results/report.html"
LAST_BATCHES = ".snakemake/dendrowave/last-batches"  # lists the batches of the latest run
PLOT_SUFFIXES = (".png", ".pdf", ".csv")


def fit_files(name: str) -> list[str]:
    return [f"results/fits/{name}/fit{end}" for end in (".nc", "_parameters.csv", *PLOT_SUFFIXES)]
