"""Verify a run: write results/verification.csv, and say in a few lines what it holds."""

from pathlib import Path
from typing import Any

from dendrowave.support.files import checksum
from dendrowave.support.messages import counted
from dendrowave.support.tables import write_table
from dendrowave.verification.runs import NotComparable, compare_run
from dendrowave.verification.values import EXACT

_MOST_LINES = 6
_HEADER = ("dataset", "result", "tolerance", "values", "difference", "sha256")
_NAMES = {"paper": "full", "quick": "quick"}


def verify(results: Path) -> tuple[bool, str]:
    """Whether it agrees with the published run, and the lines to print."""
    try:
        run, compared = compare_run(results)
    except NotComparable as reason:
        if results.is_dir():  # so that no earlier agreement stays
            _record(results, [("", "not comparable", "", "", str(reason), "")])
        return False, f"Not comparable: {reason}."
    rows = []
    for name, (tolerance, values, found) in compared.items():
        outcome = ("differs" if found else "agrees", str(tolerance), values, "; ".join(found))
        rows.append((name, *outcome, checksum(results / name)))
    exact = [name for name, one in compared.items() if one.tolerance == EXACT]
    # Simulations first, since the other differences may follow from theirs.
    differing = [name for name in dict.fromkeys([*exact, *compared]) if compared[name].differences]
    files = counted(len(compared), "file")
    if differing:
        lines = [
            f"This run differs from the published {_NAMES[run]} run in {len(differing)} of {files}:"
        ]
        lines += [f"  {name}: {compared[name].differences[0]}" for name in differing[:_MOST_LINES]]
    else:
        lines = [
            f"This run agrees with the published {_NAMES[run]} run in all {files}.",
            f"Its {len(exact)} simulations are exactly the same, and so is every verdict.",
        ]
    return not differing, "\n".join([*lines, _record(results, rows)])


def _record(results: Path, rows: list[Any]) -> str:
    """Write the table where that can be done, and say so."""
    table = results / "verification.csv"
    try:
        write_table(table, _HEADER, rows)
    except OSError:
        return f"This verdict is not saved, since {table} cannot be written."
    return f"Each file has a row in {table}"
