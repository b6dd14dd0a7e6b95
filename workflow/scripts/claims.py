"""Judge the paper's statements against the run's datasets."""

from dendrowave.paper.claims.table import audit, write_csv
from dendrowave.paper.results import Results
from dendrowave.support.scripts import step

with step(snakemake):
    write_csv(audit(Results.from_files(snakemake.input)), snakemake.output.table)
