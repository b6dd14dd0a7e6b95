"""Compute the numbers of the findings' tables, and judge their claims."""

from dendrowave.findings.catalogue import COLUMNS, table_rows, verdict_rows
from dendrowave.jobs.scripts import step
from dendrowave.paper.claims.evidence import Evidence
from dendrowave.paper.claims.table import write_csv
from dendrowave.paper.results import Results
from dendrowave.support.tables import write_table

with step(snakemake):
    run = Evidence(Results.from_files(snakemake.input.results))
    write_table(snakemake.output.tables, COLUMNS, table_rows(run))
    write_csv(verdict_rows(run), snakemake.output.claims)
