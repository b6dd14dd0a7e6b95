"""A statement, the quantity that tests it, and the bands that turn the quantity into a verdict."""

import math
from collections.abc import Callable
from typing import NamedTuple

from dendrowave.paper.results import Results
from dendrowave.paper.verdicts import FAILS, HOLDS, NOT_TESTABLE, ROUGHLY

_DECISIVE_STANDARD_ERRORS = 3


class NotTestableError(Exception):
    """The run lacks what a statement needs."""


class Measured(NamedTuple):
    value: float
    uncertainty: float = 0.0  # one standard error; 0 where nothing is random
    is_short: bool = False  # from fewer steps or realizations than the paper's
    note: str = ""


class Criterion(NamedTuple):
    holds: float
    roughly: float
    is_upper_limit: bool

    def verdict(self, value: float) -> str:
        sign = 1 if self.is_upper_limit else -1
        if sign * value <= sign * self.holds:
            return HOLDS
        return ROUGHLY if sign * value <= sign * self.roughly else FAILS

    def __str__(self) -> str:
        side = "at most" if self.is_upper_limit else "at least"
        roughly = f", roughly at {self.roughly:g}" if self.roughly != self.holds else ""
        return f"holds if {side} {self.holds:g}{roughly}"


def at_most(holds: float, roughly: float | None = None) -> Criterion:
    return Criterion(holds, holds if roughly is None else roughly, is_upper_limit=True)


def at_least(holds: float, roughly: float | None = None) -> Criterion:
    return Criterion(holds, holds if roughly is None else roughly, is_upper_limit=False)


# The paper's words as numbers. A rate's error is a share of F_max = 0.25 kHz.
EQUALS = at_most(0.01, 0.1)  # relative: "is", "obtains"
IDENTICAL = at_most(1e-9)  # an equation
SAME_RATE = at_most(0.0025, 0.0125)  # 1%, 5%: "virtually the same"
CLOSE_RATE = at_most(0.0125, 0.025)  # 5%, 10%: "excellent", "very closely", "nearly coincide"
FAIR_RATE = at_most(0.025, 0.05)  # 10%, 20%: "good", "comparable", "minor", "reasonably well"
POOR_RATE = at_least(0.05, 0.025)  # "poorly"


class Claim(NamedTuple):
    name: str
    place: str
    statement: str
    quantity: str
    unit: str
    criterion: Criterion
    measure: Callable[[Results], Measured]


class Finding(NamedTuple):
    claim: str
    place: str
    statement: str
    criterion: str
    value: float
    uncertainty: float
    unit: str
    verdict: str
    note: str


def judge(claim: Claim, results: Results) -> Finding:
    try:
        value, uncertainty, is_short, note = claim.measure(results)
    except NotTestableError as lack:
        value, uncertainty, is_short, note = math.nan, math.nan, False, str(lack)
    verdict = NOT_TESTABLE if math.isnan(value) else claim.criterion.verdict(value)
    if verdict != NOT_TESTABLE:
        margin = _DECISIVE_STANDARD_ERRORS * uncertainty
        nearby = {claim.criterion.verdict(value + shift) for shift in (-margin, 0, margin)}
        if len(nearby) > 1 or math.isnan(margin):
            verdict = NOT_TESTABLE if is_short else verdict
            doubt = (
                "Too few steps or realizations to decide."
                if is_short
                else "Within noise of a limit."
            )
            note = f"{note} {doubt}".strip()
    criterion = f"{claim.quantity}: {claim.criterion}"
    return Finding(
        claim.name,
        claim.place,
        claim.statement,
        criterion,
        value,
        uncertainty,
        claim.unit,
        verdict,
        note,
    )
