# PBS or SGE, through Snakemake's cluster-generic plugin. See docs/cluster.md.
executor: cluster-generic
jobs: 100
# The most cores that jobs may hold in all. Without it, the login node's count caps their threads.
cores: 800
local-cores: 2
# A retry asks for more memory and time.
retries: 2
latency-wait: 60
cluster-generic-cancel-cmd: qdel

# A job that has left the queue is reported as a success. Snakemake then looks for its output,
# which exists only if it was written in full, and retries the job if there is none.

# PBS. Add your queue and account, as in -q QUEUE -A ACCOUNT.
cluster-generic-submit-cmd: >-
  qsub -V -N dendrowave -j oe -o .snakemake/log/
  -l select=1:ncpus={threads}:mem={resources.mem_mb}mb
  -l walltime=$(( {resources.runtime} * 60 ))
cluster-generic-status-cmd: >-
  sh -c 'qstat "$0" >/dev/null 2>&1 && echo running || echo success'

# SGE. Use these in place of the two above, with your site's parallel environment for smp.
# cluster-generic-submit-cmd: >-
#   qsub -terse -V -cwd -N dendrowave -j y -o .snakemake/log/ -pe smp {threads}
#   -l mem_free={resources.mem_mb}M -l h_rt=$(( {resources.runtime} * 60 ))
# cluster-generic-status-cmd: >-
#   sh -c 'qstat -j "$0" >/dev/null 2>&1 && echo running || echo success'
