"""Run the library step that the job's settings name."""

from dendrowave.planning.running import run_job

run_job(
    snakemake.params.settings, snakemake.input.get("data", []), snakemake.output, snakemake.log[0]
)
