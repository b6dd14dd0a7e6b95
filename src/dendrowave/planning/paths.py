"""Where results go. Raw results and inputs are named by their content, so none can be stale."""

RESULTS = "results"
INPUT = "results/inputs/{sha256}"
SIMULATION = "results/raw/simulations/{name}/{realization}.nc"
SOLUTION = "results/raw/theories/{name}.nc"
EXTINCTION = "results/raw/extinction/{name}.nc"
EXPERIMENT = "results/experiments/{experiment}"
CURVES = EXPERIMENT + "/{method}.nc"
RANGES = EXPERIMENT + "/{method}_dynamic_range.nc"
RANGES_TABLE = EXPERIMENT + "/{method}_dynamic_range.csv"
RESPONSE_PLOT = "results/experiments/{name}/response"
FIT = "results/fits/{name}/fit"
THRESHOLDS = "results/checks/thresholds.nc"
FIGURES = "results/figures"
CLAIMS = "results/claims.csv"
CLAIMS_PAGE = "results/claims.html"
CONFIG = "results/config.yaml"
REPORT = "results/report.html"
# Without its records Snakemake takes any output as current. This file is lost with them, and
# every step that is not named by its content reads it, and so reruns.
RECORDS = ".snakemake/dendrowave-records"

PLOT_SUFFIXES = (".pdf", ".png", ".csv")


def dataset_path(key: str) -> str:
    """The path of a dataset given as "folder/name"."""
    return f"{RESULTS}/{key}.nc" if key.startswith("checks/") else f"{RESULTS}/experiments/{key}.nc"
