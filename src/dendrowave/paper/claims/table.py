"""Judge every statement, and write the verdicts as a table."""

from dendrowave.paper.claims import (
    clusters,
    contact_process,
    equations,
    orders,
    responses,
    thresholds,
    transitions,
    waves,
)
from dendrowave.paper.claims.claim import VerdictRow, judge
from dendrowave.paper.claims.evidence import Evidence
from dendrowave.paper.results import Results
from dendrowave.support.files import PathLike
from dendrowave.support.tables import write_table

_TOPICS = (responses, thresholds, clusters, transitions, waves, orders, equations)
# In the order of the rows of claims.csv. A new statement goes last, so that no row moves.
STATEMENTS = [
    *(statement for topic in _TOPICS for statement in topic.STATEMENTS),
    *responses.OUR_FINDINGS,
    *contact_process.STATEMENTS,
]


def audit(results: Results) -> list[VerdictRow]:
    evidence = Evidence(results)
    return [row for statement in STATEMENTS for row in judge(statement, evidence)]


def write_csv(rows: list[VerdictRow], path: PathLike) -> None:
    write_table(path, VerdictRow._fields, rows)
