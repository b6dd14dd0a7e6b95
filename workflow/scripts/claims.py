"""Judge the paper's statements against the run's datasets."""

from dendrowave.paper.claims.table import audit, write_csv, write_page
from dendrowave.paper.results import Results
from dendrowave.support.scripts import step

with step(snakemake):
    findings = audit(Results.from_files(snakemake.input))
    write_csv(findings, snakemake.output.table)
    write_page(findings, snakemake.output.page)
