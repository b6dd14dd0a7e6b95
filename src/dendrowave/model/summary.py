"""What a notebook shows of a tree."""

from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from dendrowave.model.measures import fork_count
from dendrowave.model.trees import REGIONS, CayleyTree, Tree, shape_of


def tree_as_html(tree: Tree) -> str:
    sites, G, stems, tips = shape_of(tree)
    counts = {"sites": sites, "generations (G)": G, "stems": stems}
    counts |= {"forks": fork_count(tree), "tips": tips} if sites < np.inf else {}
    endless = "infinite" if np.isinf(G) else "over 1e300"
    rows = [[name, _count(count) if count < np.inf else endless] for name, count in counts.items()]
    if isinstance(tree, CayleyTree):
        return html_table(f"Cayley tree, k = {tree.k}", rows)
    regions = {name: int(np.sum(tree.region == name)) for name in REGIONS[1:]}
    if regions["basal"] or regions["apical"]:
        rows += [[f"{name} sites", _count(count)] for name, count in regions.items() if count]
    for name, weights in (("drive", tree.drive), ("coupling", tree.coupling[tree.parent >= 0])):
        if np.any(weights != 1):
            rows.append(
                [
                    name,
                    " to ".join(
                        dict.fromkeys(f"{one:g}" for one in (weights.min(), weights.max()))
                    ),
                ]
            )
    notes = getattr(tree, "notes", None)  # a cell has them
    return html_table("Tree" if notes is None else "Cell", rows, notes or ())


def html_table(title: str, rows: Iterable[Sequence[str]], notes: Iterable[str] = ()) -> str:
    lines = (
        f"<tr><th>{escape(name)}</th>{''.join(f'<td>{escape(one)}</td>' for one in cells)}</tr>"
        for name, *cells in rows
    )
    remarks = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return f"<b>{escape(title)}</b><table>{''.join(lines)}</table>" + f"<ul>{remarks}</ul>" * bool(
        remarks
    )


def _count(count: float) -> str:
    return f"{int(count):,}" if count < 1e15 else f"{count:.3g}"
