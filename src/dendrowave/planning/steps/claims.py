"""Judge the paper's statements against the run's datasets."""

from dendrowave.paper.claims.table import audit, write_csv, write_page
from dendrowave.paper.results import Results


def run(inputs: list[str], outputs: list[str]) -> None:
    findings = audit(Results.from_files(inputs))
    write_csv(findings, outputs[0])
    write_page(findings, outputs[1])
