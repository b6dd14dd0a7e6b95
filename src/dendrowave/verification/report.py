"""Verify a run: write results/verification.csv, and summarize it in a few lines."""

from collections import Counter
from pathlib import Path
from typing import Any

from dendrowave.support.files import checksum
from dendrowave.support.messages import counted
from dendrowave.support.tables import write_table
from dendrowave.verification.runs import NotComparable, RunComparison, compare_run, short_list
from dendrowave.verification.values import EXACT

_MAX_DIFFERENCES_PRINTED = 6
_HEADER = ("dataset", "result", "tolerance", "values", "difference", "sha256", "lacks")
_RUN_ADJECTIVES = {"paper": "full", "quick": "quick"}


def verify(results: Path) -> tuple[bool, str]:
    """Whether all that the run has agrees with the published run, and the text to print."""
    try:
        compared = compare_run(results)
    except NotComparable as reason:
        if results.is_dir():  # overwrite the table of an earlier run, which may say "agrees"
            _save(results, [("", "not comparable", "", "", str(reason), "", "")])
        return False, f"Not comparable: {reason}."
    rows: list[tuple[Any, ...]] = []
    for name, (tolerance, values, differences, lacking) in compared.files.items():
        outcome = ("differs" if differences else "agrees", str(tolerance), values)
        details = ("; ".join(differences), checksum(results / name), "; ".join(lacking))
        rows.append((name, *outcome, *details))
    rows += [(name, "absent", "", 0, "", "", "the whole file") for name in compared.lacking_files]
    agrees = not any(file.differences for file in compared.files.values())
    return agrees, "\n".join([*_summary(compared), _save(results, rows)])


def _summary(compared: RunComparison) -> list[str]:
    files, published = compared.files, f"the published {_RUN_ADJECTIVES[compared.run]} run"
    simulations = [name for name, file in files.items() if file.tolerance == EXACT]
    # Simulations come first, since their differences may cause the others.
    differing = [name for name in dict.fromkeys([*simulations, *files]) if files[name].differences]
    total = counted(len(files), "file")
    if differing:
        lines = [f"This run differs from {published} in {len(differing)} of {total}:"]
        shown = differing[:_MAX_DIFFERENCES_PRINTED]
        lines += [f"  {name}: {files[name].differences[0]}" for name in shown]
    else:
        lines = [
            f"This run agrees with {published} in all {total}.",
            f"Its {len(simulations)} simulations are exactly the same, and so is every verdict.",
        ]
    in_files = Counter(part for file in files.values() for part in file.lacking)
    lacking = [part + f" (in {count} files)" * (count > 1) for part, count in in_files.items()]
    if lacking := lacking + compared.lacking_files:
        lines.append(
            "It lacks what later releases added, so this is not checked: "
            f"{short_list(lacking)}. Run it again to add that."
        )
    return lines


def _save(results: Path, rows: list[Any]) -> str:
    """Write verification.csv if the folder is writable, and return a line that says which."""
    table = results / "verification.csv"
    try:
        write_table(table, _HEADER, rows)
    except OSError:
        return f"This verdict is not saved, since {table} cannot be written."
    return f"Each file has a row in {table}"
