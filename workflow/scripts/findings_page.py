"""Write the page that presents the findings."""

from pathlib import Path

from dendrowave.findings.catalogue import TABLES
from dendrowave.findings.layout import text_tables
from dendrowave.jobs.scripts import step
from dendrowave.pages.rendering import write_page
from dendrowave.pages.sections import Warnings, statements
from dendrowave.support.tables import read_rows

with step(snakemake):
    tables = text_tables(read_rows(snakemake.input.tables))
    write_page(
        snakemake.output.page,
        snakemake.params.templates,
        statements=statements(read_rows(snakemake.input.claims)),
        tables={TABLES[name].title: lines for name, lines in tables.items()},
        files=[snakemake.input.claims, snakemake.input.tables],
        left_out=Path(snakemake.input.left_out).read_text(encoding="utf-8").split(),
        warnings=Warnings([*snakemake.input.results, snakemake.input.tables]),
    )
