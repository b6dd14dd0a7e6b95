"""A statement, the claims that test it, and how their measurements become verdicts."""

import math
from collections.abc import Callable
from typing import NamedTuple

from dendrowave.paper.claims.criteria import Criterion
from dendrowave.paper.claims.evidence import Evidence, Measured, NotTestableError
from dendrowave.paper.verdicts import (
    FAILS,
    NOT_TESTABLE,
    OURS,
    PAPER,
    PROSE,
    TOO_CLOSE,
    VERDICTS,
)


class Claim(NamedTuple):
    """One measurement, and one row of claims.csv."""

    name: str
    quantity: str
    criterion: Criterion
    measure: Callable[[Evidence], Measured]


class Statement(NamedTuple):
    """One sentence or equation of the paper, or a finding of ours if `quote` is empty."""

    name: str
    place: str
    quote: str  # the paper's words that decide the criterion, with " ... " for a gap
    text: str
    claims: list[Claim]
    kind: str = PROSE


class VerdictRow(NamedTuple):
    """A row of claims.csv."""

    claim: str
    place: str
    statement: str
    criterion: str
    value: float
    uncertainty: float
    unit: str
    verdict: str
    note: str
    statement_id: str
    statement_verdict: str
    source: str
    kind: str
    quote: str


def judge(statement: Statement, evidence: Evidence) -> list[VerdictRow]:
    measurements = [_measure(claim, evidence) for claim in statement.claims]
    spans = list(map(_verdict_range, statement.claims, measurements))
    return [
        VerdictRow(
            claim=claim.name,
            place=statement.place,
            statement=statement.text,
            criterion=f"{claim.quantity}: {claim.criterion}",
            value=measured.value,
            uncertainty=measured.uncertainty,
            unit=claim.criterion.unit,
            verdict=_verdict([span]),
            note=f"{measured.note} {_doubt(span)}".strip(),
            statement_id=statement.name,
            statement_verdict=_verdict(spans),
            source=PAPER if statement.quote else OURS,
            kind=statement.kind,
            quote=statement.quote,
        )
        for claim, measured, span in zip(statement.claims, measurements, spans, strict=True)
    ]


def _measure(claim: Claim, evidence: Evidence) -> Measured:
    try:
        return claim.measure(evidence)
    except NotTestableError as lack:
        return Measured(math.nan, str(lack), math.nan)


def _verdict_range(claim: Claim, measured: Measured) -> list[str]:
    """The best and the worst verdict that noise allows."""
    if math.isnan(measured.value):
        return [NOT_TESTABLE] * 2
    bounds = measured.bounds or (measured.value,) * 2
    return sorted(map(claim.criterion.verdict, bounds), key=VERDICTS.index)


def _verdict(spans: list[list[str]]) -> str:
    """Combine the [best, worst] verdicts of some claims into one verdict: that of the worst claim.

    It is "too close to call" if noise could change it. A claim that surely fails decides at once.
    """
    if [FAILS, FAILS] in spans:
        return FAILS
    best, worst = (max(side, key=VERDICTS.index) for side in zip(*spans, strict=True))
    return best if best == worst else TOO_CLOSE


def _doubt(span: list[str]) -> str:
    best, worst = span
    return "" if best == worst else f'Noise allows "{best}" to "{worst}".'
