"""Bring an input file, local or remote, to the place named by its checksum."""

from dendrowave.readers.fetching import fetch
from dendrowave.support.scripts import step

with step(snakemake):
    fetch(snakemake.output.file, snakemake.wildcards.sha256, **snakemake.params.origin)
