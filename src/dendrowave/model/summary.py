"""The HTML summary that a notebook shows for a tree."""

from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from dendrowave.model.trees import REGIONS, CayleyTree, Tree


def tree_as_html(tree: Tree) -> str:
    shape = tree.measures
    counts = {"sites": shape["sites"], "generations (G)": tree.G, "stems": shape["stems"]}
    counts |= {name: shape[name] for name in ("forks", "tips") if shape["sites"] < np.inf}
    endless = "infinite" if np.isinf(tree.G) else "over 1e300"
    rows = [[name, _count(count) if count < np.inf else endless] for name, count in counts.items()]
    if isinstance(tree, CayleyTree):
        return html_table(f"Cayley tree, k = {tree.k}", rows)
    if shape["length"] > 0:
        rows.append(["length (file units)", f"{shape['length']:,.6g}"])
    regions = {name: int(np.sum(tree.region == name)) for name in REGIONS[1:]}
    if regions["basal"] or regions["apical"]:
        rows += [[f"{name} sites", _count(count)] for name, count in regions.items() if count]
    for name, weights in (("drive", tree.drive), ("coupling", tree.coupling[tree.parent >= 0])):
        if np.any(weights != 1):
            ends = dict.fromkeys([f"{weights.min():g}", f"{weights.max():g}"])
            rows.append([name, " to ".join(ends)])
    notes = getattr(tree, "notes", None)  # only a Cell has notes
    return html_table("Tree" if notes is None else "Cell", rows, notes or ())


def html_table(title: str, rows: Iterable[Sequence[str]], notes: Iterable[str] = ()) -> str:
    """Format rows, each a name and its values, with a list of notes below. All text is escaped."""
    lines = (
        f"<tr><th>{escape(name)}</th>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>"
        for name, *cells in rows
    )
    remarks = "".join(f"<li>{escape(note)}</li>" for note in notes)
    table = f"<b>{escape(title)}</b><table>{''.join(lines)}</table>"
    return f"{table}<ul>{remarks}</ul>" if remarks else table


def _count(count: float) -> str:
    return f"{int(count):,}" if count < 1e15 else f"{count:.3g}"
