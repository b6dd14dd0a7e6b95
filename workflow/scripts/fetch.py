"""Download an input file to the place named by its checksum."""

from dendrowave.readers.fetching import fetch
from dendrowave.support.scripts import step

with step(snakemake):
    fetch(snakemake.params.url, snakemake.wildcards.sha256, snakemake.output.file)
