"""Write the page that presents the run."""

from pathlib import Path

from dendrowave.jobs.scripts import step
from dendrowave.pages.rendering import caption, write_page
from dendrowave.pages.sections import (
    Rows,
    Warnings,
    by_folder,
    condition_table,
    figures_among,
    measures_table,
    select_columns,
    statements,
)
from dendrowave.paper.verdicts import tally
from dendrowave.planning.kinds import KINDS
from dendrowave.support.tables import read_rows


def table_in(files: list[str], name: str) -> Rows:
    """The rows of the named CSV file, or none if it is not among the files."""
    return next((read_rows(file) for file in files if Path(file).name == name), [])


def data_in(files: list[str]) -> list[str]:
    """The datasets and tables that are not already linked below a figure."""
    plots = {figure.png.stem for figure in figures_among(files)}
    return [file for file in files if Path(file).stem not in plots or file.endswith(".nc")]


def caption_of(stem: str, **wildcards: str) -> str:
    if f"{stem}.rst" not in snakemake.params.captions:
        raise FileNotFoundError(
            f"the figure {stem} has no caption; write workflow/report/{stem}.rst"
        )
    params = {"layout": snakemake.params.layouts.get(wildcards.get("experiment"))}
    if stem == "fit":
        params = {"layout": snakemake.params.fit_layouts[wildcards["name"]]}
    return caption(snakemake.params.captions[f"{stem}.rst"], params, **wildcards)


with step(snakemake):
    claims = table_in(snakemake.input.claims, "claims.csv") if snakemake.input.claims else []
    config = Path(snakemake.input.config).read_text(encoding="utf-8")
    write_page(
        snakemake.output.page,
        snakemake.params.templates,
        sizes=snakemake.params.sizes,
        figures=figures_among(snakemake.input.figures),
        datasets=snakemake.params.datasets,
        claims=snakemake.input.claims,
        tally=tally(claims),
        statements=statements(claims),
        experiments=by_folder(snakemake.input.experiments),
        fits=by_folder(snakemake.input.fits),
        config=snakemake.input.config,
        config_text=config,
        # save_config lists the versions in comments, below the first line.
        versions=", ".join(line[2:] for line in config.splitlines()[1:] if line.startswith("# ")),
        caption=caption_of,
        figures_among=figures_among,
        table_in=table_in,
        data_in=data_in,
        select_columns=select_columns,
        measures_table=measures_table,
        condition_table=condition_table,
        tables=[table for kind in KINDS.values() for table in kind.tables],
        read_rows=read_rows,
        warnings=Warnings(snakemake.input),
        config_warnings=snakemake.params.config_warnings,
        has_report=snakemake.params.has_report,
    )
