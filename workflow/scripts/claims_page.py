"""Write the verdicts as a page of their own."""

from dendrowave.pages.rendering import write_page
from dendrowave.pages.sections import statements
from dendrowave.paper.verdicts import tally
from dendrowave.planning.paths import ROOT
from dendrowave.support.scripts import step
from dendrowave.support.tables import read_rows

with step(snakemake):
    rows, template = read_rows(snakemake.input.table), ROOT / "workflow/templates/claims.html"
    write_page(snakemake.output.page, template, tally=tally(rows), statements=statements(rows))
