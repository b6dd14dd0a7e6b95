"""Run the real Snakemake in a scratch folder, and see what it did."""

import os
import re
import shutil
import subprocess
import sys

import pandas as pd
import yaml
from support import DATA, ROOT

BOOKKEEPING = ("all", "save_config", "page")
# Plain Snakemake, less the second that it spends collecting garbage after imports and at exit.
SNAKEMAKE = """import atexit, gc; gc.set_threshold(100_000); atexit.register(gc.freeze)
from snakemake.cli import main; main()"""
# As the Slurm plugin's manual has it, for nodes with disks of their own.
STORAGE = ["--default-storage-provider", "fs", "--shared-fs-usage"]
STORAGE += ["persistence", "software-deployment", "sources", "source-cache"]


def small_config():
    """Two experiments, with every kind of step that an experiment has."""
    sweep = {"h": {"from": 1e-4, "to": 10, "per_decade": 2}, "p_lambda": 0.5}
    return {
        "paper": False,
        "steps": 500,
        "realizations": 1,
        "experiments": {
            "one": {"trees": {"G": [2]}, "methods": ["simulation", "ew"], **sweep, "beta": 0.9},
            "two": {"trees": {"G": "inf"}, "methods": ["2s"], **sweep},
        },
    }


def copy_workflow(target):
    """A checkout whose source can be edited, with its dates kept."""
    for folder in ("config", "profiles", "src", "workflow"):
        shutil.copytree(ROOT / folder, target / folder)
    for file in ("Snakefile", "environment.yml"):
        shutil.copy2(ROOT / file, target)
    return target


def command(folder, config, *arguments, root=ROOT):
    if config is not None:
        text = config if isinstance(config, str) else yaml.safe_dump(config)
        (folder / "mine.yaml").write_bytes(text.encode())
        arguments = (*arguments, "--configfile", folder / "mine.yaml")
    where = ("--snakefile", root / "Snakefile", "--directory", folder)
    cores = () if "--cores" in arguments or "--profile" in arguments else ("--cores", "2")
    return [sys.executable, "-c", SNAKEMAKE, *map(str, (*where, *cores, *arguments))]


def run(arguments, succeeds=True, **options):
    done = subprocess.run(
        arguments,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=1500,
        **options,
    )
    assert (done.returncode == 0) == succeeds, done.stdout[-6000:]
    return done.stdout


def snakemake(folder, config, *arguments, root=ROOT, **options):
    """Another `root` brings its own library, as if it were installed."""
    if root != ROOT:
        options["env"] = os.environ | {"PYTHONPATH": str(root / "src")}
    return run(command(folder, config, *arguments, root=root), cwd=folder, **options)


def dendrowave(folder, config, *arguments, subcommand="reproduce"):
    """The command line of `dendrowave`, to run in the folder."""
    if config is not None:
        (folder / "mine.yaml").write_text(yaml.safe_dump(config))
        arguments = ("--configfile", "mine.yaml", *arguments)
    return [sys.executable, "-m", "dendrowave", subcommand, *map(str, arguments)]


def jobs_in(output):
    """How many jobs of each rule ran, less the bookkeeping."""
    table = output.partition("Job stats:")[2].partition("\ntotal")[0]
    counts = {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", table, re.M)}
    assert counts or "Nothing to be done" in output, output
    return {rule: count for rule, count in counts.items() if rule not in BOOKKEEPING}


def result_files(folder):
    files = (
        path
        for path in (folder / "results").rglob("*")
        if path.suffix in (".nc", ".csv", ".png", ".pdf")
    )
    return {path.relative_to(folder / "results").as_posix(): path for path in files}


def contents(folder):
    return {name: path.read_bytes() for name, path in result_files(folder).items()}


def everything_shown(folder):
    """The results that a user reads, which leaves out raw ones that an earlier config made."""
    pages = {
        name: (folder / "results" / name).read_bytes() for name in ("index.html", "config.yaml")
    }
    return pages | {name: one for name, one in contents(folder).items() if name[:4] != "raw/"}


def dates(folder):
    return {name: path.stat().st_mtime_ns for name, path in result_files(folder).items()}


def write_workbook(path, **labels):
    """The test table as a lab would keep it, on the second of two sheets."""
    table = pd.read_csv(DATA / "responses.csv", comment="#").set_axis(["dose", "rate"], axis=1)
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"note": ["recorded on Monday"]}).to_excel(book, sheet_name="notes")
        table.assign(**labels).to_excel(book, sheet_name="responses", index=False)
