"""Compare a finished run of the paper, and any of the findings, with the published ones."""

from argparse import Namespace

from dendrowave.planning.findings import FOLDER
from dendrowave.verification.findings import verify_findings
from dendrowave.verification.report import verify


def run(options: Namespace) -> int:
    paper, findings = options.directory / "results", options.directory / FOLDER / "results"
    outcomes = [verify_findings(findings)] if findings.is_dir() else []
    # The findings can be made without the paper. With neither, verify says that no run is there.
    if (paper / "config.yaml").exists() or not outcomes:
        outcomes.insert(0, verify(paper))
    print("\n".join(lines for _, lines in outcomes))
    return int(not all(agrees for agrees, _ in outcomes))
