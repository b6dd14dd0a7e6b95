"""Compare a run of the findings with the published tables and verdicts."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dendrowave.paper.verdicts import NOT_TESTABLE
from dendrowave.support.messages import counted
from dendrowave.support.tables import read_rows
from dendrowave.verification.runs import PUBLISHED
from dendrowave.verification.values import TABULATED

PUBLISHED_FINDINGS = PUBLISHED / "findings"
FILES = ("tables.csv", "claims.csv")

_MOST_LINES = 6
_SHARE_OF_LAST_DIGIT = 0.01  # fits and extrapolations magnify the rounding that depends on the CPU


class _Result(NamedTuple):
    """An entry of a table, or a claim."""

    numbers: tuple[float, float]  # the value and its error
    verdict: str
    allowance: float  # how far another run's numbers may lie, beyond the usual tolerance

    def __str__(self) -> str:
        value, error = self.numbers
        return f"{value:.7g}{'' if np.isnan(error) else f' ± {error:.4g}'} {self.verdict}".strip()


def verify_findings(results: Path, published: Path = PUBLISHED_FINDINGS) -> tuple[bool, str]:
    """Whether the run agrees with the published findings, and the lines to print.

    A run that left out experiments for want of their cells is compared in what it has.
    """
    for name in (*FILES, "findings.html", "left_out.txt"):
        if not (results / name).is_file():
            return False, f"The findings are unfinished, for they lack {results / name}."
    left_out = (results / "left_out.txt").read_text(encoding="utf-8").split()
    try:
        found = _by_place(results)
    except (KeyError, ValueError) as error:
        return False, f"The findings in {results} cannot be read: {error!r}."
    expected = _by_place(published)
    lacking = [place for place in expected if place not in found]
    differences = [] if left_out else [f"{place} is missing" for place in lacking]
    for place, result in found.items():
        if difference := _difference(result, expected.get(place)):
            differences.append(f"{place} {difference}")
    if differences:
        lines = [f"The findings differ from the published in {counted(len(differences), 'place')}:"]
        return False, "\n  ".join(lines + differences[:_MOST_LINES])
    text = f"The findings agree with the published ones in {len(found)} numbers and verdicts."
    if left_out:
        text += (
            f" Another {len(lacking)} were not made, without the files of {', '.join(left_out)}."
        )
    return True, text


def _by_place(folder: Path) -> dict[str, _Result]:
    """Each entry of a table, and each claim that could be tested, under a name for messages."""
    rows, seen = {}, Counter[str]()
    for row in read_rows(folder / "tables.csv"):
        cell = f"table {row['table']}, at {row['row']} and {row['column']}"
        seen[cell] += 1
        allowance = _SHARE_OF_LAST_DIGIT * 10 ** -int(row["decimals"])
        place = cell if seen[cell] == 1 else f"{cell}, number {seen[cell]}"
        rows[f"{place}:"] = _Result(_numbers(row, "error"), "", allowance)
    for row in read_rows(folder / "claims.csv"):
        if row["verdict"] != NOT_TESTABLE:
            allowance = _SHARE_OF_LAST_DIGIT * float(row["uncertainty"] or 0)
            measured = _Result(_numbers(row, "uncertainty"), row["verdict"], allowance)
            rows[f"claim {row['claim']}:"] = measured
    return rows


def _numbers(row: dict[str, str], error_column: str) -> tuple[float, float]:
    return float(row["value"] or "nan"), float(row[error_column] or "nan")


def _difference(found: _Result, expected: _Result | None) -> str:
    if expected is None:
        return "is not published"
    absolute = TABULATED.absolute + expected.allowance
    agrees = np.allclose(found.numbers, expected.numbers, TABULATED.relative, absolute, True)
    return "" if agrees and found.verdict == expected.verdict else f"is {found}, not {expected}"
