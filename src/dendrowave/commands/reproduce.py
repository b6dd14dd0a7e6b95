"""Run the workflow in the current folder, and end with the report."""

import os
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

from snakemake.cli import parse_args

from dendrowave.planning import paths
from dendrowave.planning.config.loading import check_file

# With any of these, not everything that the report shows gets built.
_PARTIAL_RUNS = ("dryrun", "touch", "targets", "until", "omit_from", "batch", "report", "reporter")


def run(command: Namespace) -> int:
    arguments = ["--snakefile", str(paths.ROOT / "Snakefile"), *command.snakemake_arguments]
    _, options = parse_args(arguments)
    for file in options.configfile or ():
        check_file(file)
    if command.quick:  # the last --configfile wins, so it repeats the user's files after ours
        files = [paths.ROOT / "config/quick.yaml", *(options.configfile or ())]
        arguments += ["--configfile", *map(str, files)]
    if options.cores is None and options.jobs is None:
        arguments += ["--cores", "all"]
    folder = Path(options.directory or ".")
    report = folder / paths.REPORT
    draft = report.with_name(f".{report.name}").absolute()
    draft.unlink(missing_ok=True)
    if not any(getattr(options, option) for option in _PARTIAL_RUNS):
        arguments += ["--report", str(draft), "--report-after-run"]

    # The environment need not be activated for jobs to find its programs.
    search_path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    call = [sys.executable, "-m", "snakemake", *arguments]
    with subprocess.Popen(call, env=os.environ | {"PATH": search_path}) as snakemake:
        while snakemake.returncode is None:
            try:
                snakemake.wait()
            except KeyboardInterrupt:
                continue  # Snakemake got it too, and must be left to clean up
    if snakemake.returncode == 0 and draft.exists():
        draft.replace(report)
        print(f"\nOpen {report}")
    elif snakemake.returncode and any((folder / ".snakemake/locks").glob("*")):
        print(
            "The folder is locked. If no other run is using it, a killed one left the lock: "
            "clear it with `make unlock` or `dendrowave reproduce --unlock`, and run again.",
            file=sys.stderr,
        )
    return snakemake.returncode
