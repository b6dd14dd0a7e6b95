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
    """One sentence or equation of the paper. Without a quotation it is a finding of ours."""

    name: str
    place: str
    quote: str  # the words that set its strictness, with " ... " for a gap
    text: str
    claims: list[Claim]
    kind: str = PROSE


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
    statement_id: str
    statement_verdict: str
    source: str
    kind: str
    quote: str


def judge(statement: Statement, evidence: Evidence) -> list[Finding]:
    measurements = [_measure(claim, evidence) for claim in statement.claims]
    spans = list(map(_span, statement.claims, measurements))
    return [
        Finding(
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


def _span(claim: Claim, measured: Measured) -> list[str]:
    """The best and the worst verdict that noise allows."""
    if math.isnan(measured.value):
        return [NOT_TESTABLE] * 2
    bounds = measured.bounds or (measured.value,) * 2
    return sorted(map(claim.criterion.verdict, bounds), key=VERDICTS.index)


def _verdict(spans: list[list[str]]) -> str:
    """A statement is as good as its worst claim, and one sure failure settles it."""
    if [FAILS, FAILS] in spans:
        return FAILS
    best, worst = (max(side, key=VERDICTS.index) for side in zip(*spans, strict=True))
    return best if best == worst else TOO_CLOSE


def _doubt(span: list[str]) -> str:
    best, worst = span
    return "" if best == worst else f'Noise allows "{best}" to "{worst}".'
