"""The verdicts that a statement of the paper can get."""

HOLDS, ROUGHLY, FAILS, NOT_TESTABLE = VERDICTS = (
    "holds",
    "holds roughly",
    "does not hold",
    "not testable in this run",
)


def tally(verdicts: list[str]) -> str:
    return "; ".join(f"{verdict}: {verdicts.count(verdict)}" for verdict in VERDICTS)
