"""The verdicts that a statement can get, and their count."""

from collections.abc import Iterable, Mapping

HOLDS, ROUGHLY, FAILS, TOO_CLOSE, NOT_TESTABLE = VERDICTS = (
    "holds",
    "holds roughly",
    "does not hold",
    "too close to call",
    "not testable in this run",
)
PAPER, OURS = "paper", "ours"  # the column `source` of claims.csv
PROSE, EQUATION = "prose", "equation"  # the column `kind`


def tally(rows: Iterable[Mapping[str, str]]) -> str:
    """Count the paper's statements in the rows of claims.csv, each once."""
    by_id = {row["statement_id"]: row for row in rows if row["source"] == PAPER}
    verdicts = [row["statement_verdict"] for row in by_id.values()]
    counts = "; ".join(f"{verdict}: {verdicts.count(verdict)}" for verdict in VERDICTS)
    return f"{len(verdicts)} statements of the paper ({counts})"
