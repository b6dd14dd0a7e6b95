"""Get a cell's traced points from whatever `read_cell` is given: a file, a table or a neuron.

navis, NeuroM and MorphIO are not imported here. If the user holds one of their objects, the
package is in `sys.modules` already.
"""

import os
import sys
from operator import attrgetter
from typing import IO, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from dendrowave.readers.morphologies import morphology_points
from dendrowave.readers.neurolucida import is_neurolucida, neurolucida_points
from dendrowave.readers.swc_columns import STANDARD
from dendrowave.readers.swc_points import data_lines, swc_points
from dendrowave.readers.text import read_open_file, read_text
from dendrowave.readers.tracing import SOMA, Integers, Notes, Tracing
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.files import PathLike
from dendrowave.support.limits import MAX_SWC_BYTES


class Neuron(Protocol):
    """What a navis neuron, and a NeuroM or MorphIO morphology, have in common."""

    @property
    def soma(self) -> Any: ...


CellSource = PathLike | IO[str] | IO[bytes] | ArrayLike | Neuron


class Source(NamedTuple):
    name: str  # starts each warning and error
    points: Tracing
    point_ids: Integers | None = None  # ascending, as the points are; None if the format has none
    header: str = ""  # the text above the points, which may name the unit of length


def read_source(given: Any, notes: Notes) -> Source:
    if isinstance(given, str | os.PathLike):
        return _from_text(str(given), read_text(given, MAX_SWC_BYTES, gunzip=True), notes)
    if _is_instance(given, "navis", "TreeNeuron"):
        return _from_navis(given, notes)
    if _is_instance(given, "neurom", "core.Morphology"):
        name = f"the morphology {given.name!r}"
        return Source(name, morphology_points(name, given.to_morphio(), notes))
    if any(_is_instance(given, "morphio", kind) for kind in ("Morphology", "mut.Morphology")):
        return Source("the morphology", morphology_points("the morphology", given, notes))
    if isinstance(given, np.ndarray | list | tuple) or _is_instance(given, "pandas", "DataFrame"):
        return _from_table("the table", _as_frame(given), notes)
    if callable(getattr(given, "read", None)):
        name = str(getattr(given, "name", "") or "the open file")
        return _from_text(name, read_open_file(name, given, MAX_SWC_BYTES), notes)
    allowed = "a path, an open file, an array or DataFrame of SWC's columns, one navis TreeNeuron, "
    raise invalid_argument(
        "path", type(given).__name__, f"{allowed}or one NeuroM or MorphIO morphology"
    )


def _is_instance(given: Any, package: str, class_name: str) -> bool:
    """Like `isinstance`, but without importing the package that defines the class."""
    module = sys.modules.get(package)
    return module is not None and isinstance(given, attrgetter(class_name)(module))


def _from_text(name: str, text: str, notes: Notes) -> Source:
    if is_neurolucida(text):
        return Source(name, neurolucida_points(name, text, notes))
    headings, rows, line = data_lines(name, text)
    return Source(name, *swc_points(name, headings, rows, line, notes), "\n".join(headings))


def _as_frame(given: Any) -> Any:
    """Convert an array, a list of rows or a DataFrame to a DataFrame with a row for each point."""
    import pandas as pd  # imported here, so that reading a file does not wait for it

    allowed = f"a table with a row for each point, and the columns {', '.join(STANDARD)}"
    try:
        table = pd.DataFrame(given)
    except (ValueError, TypeError):
        raise invalid_argument("path", given, allowed) from None
    # An index with a name may hold the ids, as after `set_index("id")`.
    if table.shape[1] < len(STANDARD) and table.index.name not in (None, *table.columns):
        table = table.reset_index()
    rows, columns = table.shape
    is_transposed = rows == len(STANDARD) < columns - 1 and table.iloc[0].is_unique
    if not rows or columns < len(STANDARD) - 2 or is_transposed:
        raise ValueError(f"path must be {allowed}, but its shape is {table.shape}")
    return table


def _from_table(name: str, table: Any, notes: Notes, first_line: int = 1) -> Source:
    """Write the rows as text and parse that, so that a table is read just as its file would be.

    This also turns a float32 such as 0.1 back into the decimal number that the file had.
    """
    text = table.to_csv(sep="\t", na_rep="nan", header=False, index=False, lineterminator="\n")
    rows = text.replace(" ", "_").removesuffix("\n").split("\n")
    header = "\t".join(map(str, table.columns))
    line = first_line + np.arange(len(rows))
    return Source(name, *swc_points(name, [header], rows, line, notes), header)


def _from_navis(neuron: Any, notes: Notes) -> Source:
    columns = ["node_id", "label", "x", "y", "z", "radius", "parent_id"]
    table = neuron.nodes.reindex(columns=columns)  # a missing column is filled with NaN
    header = getattr(neuron, "swc_header", "")
    # While the ids have no gap, the rows are those of the file, which come after its header.
    is_as_read = bool(np.all(np.diff(table["node_id"]) == 1))
    header_lines = sum(line.startswith("#") for line in header.splitlines()) if is_as_read else 0
    source = _from_table(f"the neuron {neuron.name!r}", table, notes, header_lines + 1)
    # A neuron that did not come from an SWC file may name its soma, but have no types.
    if SOMA not in source.points.kind and neuron.soma is not None:
        source.points.kind[np.isin(np.asarray(source.point_ids), neuron.soma)] = SOMA
    # The neuron's own units follow any rescaling, and the header that it was read with does not.
    has_units = str(neuron.units) != "1 dimensionless"
    return source._replace(header=f"units: {neuron.units_xyz[0]}" if has_units else header)
