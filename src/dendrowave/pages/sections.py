"""Sort a run's files into the figures and statements that a page shows."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from dendrowave.jobs.receipts import warnings_on
from dendrowave.support.tables import read_rows

Rows = list[dict[str, str]]


class Figure(NamedTuple):
    png: Path
    downloads: list[Path]  # its PDF and CSV

    @property
    def notice(self) -> str:
        """How its run falls short of the paper's."""
        tables = [file for file in self.downloads if file.suffix == ".csv"]
        return read_rows(tables[0])[0].get("notice", "") if tables else ""


def figures_among(files: Iterable[str]) -> list[Figure]:
    paths = list(map(Path, files))
    return [
        Figure(
            png, [one for one in (png.with_suffix(".pdf"), png.with_suffix(".csv")) if one in paths]
        )
        for png in paths
        if png.suffix == ".png"
    ]


def by_folder(files: Iterable[str]) -> dict[str, list[str]]:
    folders: dict[str, list[str]] = {}
    for file in files:
        folders.setdefault(Path(file).parent.name, []).append(file)
    return folders


def brief(rows: Rows, always: Sequence[str], where_varied: Sequence[str]) -> Rows:
    """Keep some of a table's columns, and others only if they differ between its rows."""
    varied = [name for name in where_varied if len({row[name] for row in rows}) > 1]
    return [{name: row[name] for name in (always[0], *varied, *always[1:])} for row in rows]


def labelled(rows: Rows) -> Rows:
    """Show conditions under the user's names, and leave out the columns that are blank."""
    first = ["method", "group", "other_group", "label", "site_length", "measure"]
    others = [name for name in rows[0] if name not in (*first, "condition", "comparison")]
    shown = [name for name in first + others if any(row.get(name) for row in rows)]
    return [{name: row[name] for name in shown} for row in rows]


class Warnings:
    """Those of the jobs, by the files that they concern."""

    def __init__(self, files: Iterable[str]) -> None:
        self._by_file = {str(file): warnings_on(file) for file in files}
        self._unseen = set(self._by_file)

    def on(self, files: Iterable[str | Path]) -> list[tuple[str, str]]:
        names = list(map(str, files))
        self._unseen.difference_update(names)
        return [(name, one) for name in names for one in self._by_file.get(name, ())]

    def rest(self) -> list[tuple[str, str]]:
        return self.on(sorted(self._unseen))

    def __bool__(self) -> bool:
        return any(self._by_file.values())


def statements(claims: Rows) -> dict[str, list[Rows]]:
    """Each statement's rows, under the figure that it is on, or else "equation" or "text"."""
    by_id: dict[str, Rows] = {}
    for row in claims:
        by_id.setdefault(row["statement_id"], []).append(row)
    places: dict[str, list[Rows]] = {}
    for rows in by_id.values():
        figure = re.match(r"Figs?\. (\d+)", rows[0]["place"])
        place = "equation" if rows[0]["kind"] == "equation" else "text"
        places.setdefault(f"fig{figure[1]}" if figure else place, []).append(rows)
    return places
