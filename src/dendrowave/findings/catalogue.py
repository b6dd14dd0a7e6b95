"""Every study, and the two files that hold their outcome: tables.csv and claims.csv."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from dendrowave.findings import (
    cells,
    computation,
    lasting_spikes,
    olfactory_bulb,
    peak,
    speed,
    spikes,
    theory_errors,
)
from dendrowave.findings.study import Entry
from dendrowave.paper.claims.claim import VerdictRow, judge
from dendrowave.paper.claims.evidence import Evidence, NotTestableError

STUDIES = [
    module.STUDY
    for module in (
        theory_errors,
        peak,
        lasting_spikes,
        spikes,
        speed,
        computation,
        cells,
        olfactory_bulb,
    )
]
READS = list(dict.fromkeys(file for study in STUDIES for file in study.reads))
TABLES = {table.name: table for study in STUDIES for table in study.tables}
COLUMNS = ("table", *Entry._fields)


def table_rows(run: Evidence) -> Iterator[tuple[Any, ...]]:
    """The rows of tables.csv: every entry for which the run has the results."""
    for table in TABLES.values():
        with suppress(NotTestableError):
            for entry in table.entries(run):
                yield (
                    table.name,
                    *entry._replace(value=float(entry.value), error=float(entry.error)),
                )


def verdict_rows(run: Evidence) -> list[VerdictRow]:
    statements = (statement for study in STUDIES for statement in study.statements)
    return [row for statement in statements for row in judge(statement, run)]
