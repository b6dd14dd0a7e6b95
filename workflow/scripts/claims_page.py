"""Write the verdicts as a page of their own."""

from dendrowave.jobs.scripts import step
from dendrowave.pages.rendering import write_page
from dendrowave.pages.sections import statements
from dendrowave.paper.verdicts import tally
from dendrowave.support.tables import read_rows

with step(snakemake):
    rows, templates = read_rows(snakemake.input.table), snakemake.params.templates
    write_page(snakemake.output.page, templates, tally=tally(rows), statements=statements(rows))
