"""The old name of dendrowave.schedulers.job_status, which users' copied profiles may still run."""

import runpy

runpy.run_module("dendrowave.schedulers.job_status", run_name="__main__")
