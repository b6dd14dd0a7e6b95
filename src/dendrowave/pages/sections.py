"""Sort a run's files into the figures and statements that a page shows."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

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
