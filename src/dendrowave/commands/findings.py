"""`dendrowave findings`: run the studies behind docs/findings.md, in the folder `findings`."""

from argparse import Namespace
from pathlib import Path

import yaml

from dendrowave.commands import reproduce
from dendrowave.findings.catalogue import READS
from dendrowave.planning import findings
from dendrowave.support.files import write_text
from dendrowave.support.installation import ROOT
from dendrowave.verification.runs import PUBLISHED


def run(options: Namespace) -> int:
    folder = options.directory / findings.FOLDER
    config = findings.merged_studies(options.studies or findings.DEFAULT_STUDIES)
    missing = findings.gather_files(config, folder, options.cells, may_fetch=not options.offline)
    left_out = list(findings.drop_what_lacks_files(config, missing))
    if left_out:
        print(f"Without their files, these are left out in part or whole: {', '.join(left_out)}.")
        print("If you have the files, name their folder with --cells.")
    source = findings.copy_paper_results(
        filter(findings.is_from_the_paper, READS),
        options.directory / "results",
        PUBLISHED / "paper.zip",
        folder / "results/paper",
    )
    print(f"The paper's results are taken from {source}", flush=True)
    _write_if_changed(folder / findings.LEFT_OUT, "".join(f"{name}\n" for name in left_out))
    _write_if_changed(folder / "studies.yaml", yaml.safe_dump(config, sort_keys=False))

    arguments = [
        *("--snakefile", ROOT / "workflow/findings.smk"),
        *("--workflow-profile", ROOT / "profiles/default"),
        *("--directory", folder),
        *("--configfile", (folder / "studies.yaml").resolve()),
        *options.snakemake_arguments,
        *("--", "findings"),
    ]
    command = Namespace(
        quick=False, verbose=options.verbose, snakemake_arguments=[*map(str, arguments)]
    )
    status, page = reproduce.run(command), folder / "results/findings.html"
    if status == 0 and page.is_file():
        print(f"Open {page}")
    return status


def _write_if_changed(path: Path, text: str) -> None:
    """An unchanged file keeps its date, so that it reruns no job."""
    if not path.is_file() or path.read_text(encoding="utf-8") != text:
        write_text(path, text)
