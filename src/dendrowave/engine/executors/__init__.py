"""The executors of our cluster profiles. Each extends a Snakemake plugin, and takes its flags."""
