"""Simulate one realization, on the threads that Snakemake grants."""

from dendrowave.planning.running import run_job

run_job(
    snakemake.params.settings,
    snakemake.input.get("data", []),
    snakemake.output,
    snakemake.log[0],
    realization=int(snakemake.wildcards.realization),
    threads=snakemake.threads,
)
