"""The verdicts that a statement of the paper can get."""

HOLDS, ROUGHLY, FAILS, NOT_TESTABLE = VERDICTS = (
    "holds",
    "holds roughly",
    "does not hold",
    "not testable in this run",
)
