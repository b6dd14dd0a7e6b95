"""Judge the paper's statements against the run's datasets."""

from dendrowave.jobs.scripts import step
from dendrowave.paper.claims.table import audit, write_csv
from dendrowave.paper.results import Results

with step(snakemake):
    write_csv(audit(Results.from_files(snakemake.input)), snakemake.output.table)
