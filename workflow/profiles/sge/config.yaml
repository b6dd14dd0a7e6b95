# SGE, through an extension of cluster-generic. See docs/cluster.md.
executor: dendrowave-generic
jobs: 100
# The most threads that one job may ask for. Without it, the login node's count caps them.
cores: 800
# Jobs at a time on the login node: the first for `dendrowave`, the second for plain `snakemake`.
local-cores: 2
resources: {local_jobs: 2}
# A retry asks for more memory and time.
retries: 2
latency-wait: 60

# Put your site's parallel environment (qconf -spl) in place of smp. Add -q QUEUE -P PROJECT if needed.
# Memory is asked for each slot, since SGE multiplies it by their number.
cluster-generic-submit-cmd: >-
  qsub -terse -V -cwd -S /bin/sh -N dendrowave -j y -o .snakemake/log/ -pe smp {threads}
  -l mem_free=$(( ({resources.mem_mb} + {threads} - 1) / {threads} ))M
  -l h_rt=$(( {resources.runtime} * 60 ))
# The executor sets DENDROWAVE_PYTHON to the Python that runs it.
cluster-generic-status-cmd: >-
  "$DENDROWAVE_PYTHON" -Pm dendrowave.schedulers.job_status sge
cluster-generic-cancel-cmd: qdel
