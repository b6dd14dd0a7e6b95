"""Judge every statement, and write the verdicts as a table."""

from dendrowave.paper.claims import (
    clusters,
    equations,
    orders,
    responses,
    thresholds,
    transitions,
    waves,
)
from dendrowave.paper.claims.claim import Finding, judge
from dendrowave.paper.claims.evidence import Evidence
from dendrowave.paper.results import Results
from dendrowave.support.files import PathLike
from dendrowave.support.tables import write_table

_TOPICS = (responses, thresholds, clusters, transitions, waves, orders, equations)
STATEMENTS = [*(one for topic in _TOPICS for one in topic.STATEMENTS), *responses.OUR_FINDINGS]


def audit(results: Results) -> list[Finding]:
    evidence = Evidence(results)
    return [finding for statement in STATEMENTS for finding in judge(statement, evidence)]


def write_csv(findings: list[Finding], path: PathLike) -> None:
    write_table(path, Finding._fields, findings)
