"""Download an input file to results/inputs, under its checksum."""

from dendrowave.jobs.scripts import step
from dendrowave.readers.fetching import fetch

with step(snakemake):
    fetch(snakemake.params.url, snakemake.wildcards.sha256, snakemake.output.file)
