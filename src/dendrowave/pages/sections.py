"""Arrange a run's files into the figures, tables, warnings and statements that a page shows."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from dendrowave.jobs.receipts import warnings_on
from dendrowave.model.inputs import SWEPT_FIELDS
from dendrowave.model.settings import MODEL
from dendrowave.support.tables import read_rows

Rows = list[dict[str, str]]


class Figure(NamedTuple):
    png: Path
    downloads: list[Path]  # its PDF and CSV

    @property
    def notice(self) -> str:
        """The note in its CSV that says how this run differs from the paper's, if there is one."""
        tables = [file for file in self.downloads if file.suffix == ".csv"]
        return read_rows(tables[0])[0].get("notice", "") if tables else ""


def figures_among(files: Iterable[str]) -> list[Figure]:
    """A figure for each PNG file, with the PDF and CSV files of the same name."""
    paths = list(map(Path, files))
    figures = []
    for png in (path for path in paths if path.suffix == ".png"):
        downloads = (png.with_suffix(".pdf"), png.with_suffix(".csv"))
        figures.append(Figure(png, [path for path in downloads if path in paths]))
    return figures


def by_folder(files: Iterable[str]) -> dict[str, list[str]]:
    """Group files by the name of their folder, which is that of an experiment or a fit."""
    folders: dict[str, list[str]] = {}
    for file in files:
        folders.setdefault(Path(file).parent.name, []).append(file)
    return folders


def select_columns(rows: Rows, always: Sequence[str], if_varied: Sequence[str]) -> Rows:
    """Keep the columns `always`, and those of `if_varied` whose value differs between rows.

    The varied ones go after the first column.
    """
    varied = [name for name in if_varied if len({row[name] for row in rows}) > 1]
    return [{name: row[name] for name in (always[0], *varied, *always[1:])} for row in rows]


def measures_table(rows: Rows, measures: Iterable[str]) -> Rows:
    """Keep the tree, the swept settings and the measures. It is empty if no measure has a value.

    Rows that have become equal are listed once: a cutoff, say, is the same at every period.
    """
    filled = [name for name in measures if any(row.get(name) for row in rows)]
    if not filled:
        return []
    input_fields = tuple(f"_{field}" for field in SWEPT_FIELDS)  # as in the column sweep_delay
    settings = [name for name in (*MODEL, "order") if name in rows[0]]
    settings += [name for name in rows[0] if name.endswith(input_fields)]
    selected = select_columns(rows, ["tree", *filled], settings)
    return list({tuple(row.values()): row for row in selected}.values())


def condition_table(rows: Rows) -> Rows:
    """Put first the columns that identify a row, and drop the blank ones.

    A condition is shown by its `label`, which has the user's name for it.
    """
    first = ["method", "group", "other_group", "label", "site_length", "measure"]
    others = [name for name in rows[0] if name not in (*first, "condition", "comparison")]
    shown = [name for name in first + others if any(row.get(name) for row in rows)]
    return [{name: row[name] for name in shown} for row in rows]


class Warnings:
    """The warnings of the jobs that made some files. It tracks which the page has shown."""

    def __init__(self, files: Iterable[str]) -> None:
        self._by_file = {str(file): warnings_on(file) for file in files}
        self._not_shown = set(self._by_file)

    def on(self, files: Iterable[str | Path]) -> list[tuple[str, str]]:
        """Return (file, message) for each warning on these files, and mark them as shown."""
        names = list(map(str, files))
        self._not_shown.difference_update(names)
        return [(name, message) for name in names for message in self._by_file.get(name, ())]

    def rest(self) -> list[tuple[str, str]]:
        """The warnings that have not been shown, so that the page can end with them."""
        return self.on(sorted(self._not_shown))

    def __bool__(self) -> bool:
        return any(self._by_file.values())


def statements(claims: Rows) -> dict[str, list[Rows]]:
    """Group the rows of claims.csv by statement, and the statements by their place on the page.

    A place is a figure, such as "fig3", or else "equation" or "text".
    """
    by_id: dict[str, Rows] = {}
    for row in claims:
        by_id.setdefault(row["statement_id"], []).append(row)
    places: dict[str, list[Rows]] = {}
    for rows in by_id.values():
        figure = re.match(r"Figs?\. (\d+)", rows[0]["place"])
        place = "equation" if rows[0]["kind"] == "equation" else "text"
        places.setdefault(f"fig{figure[1]}" if figure else place, []).append(rows)
    return places
