"""The first name of the cell reader."""

from dendrowave.model.trees import Tree
from dendrowave.readers.cells import read_cell
from dendrowave.support.files import PathLike


def read_swc(path: PathLike) -> Tree:
    """Read a reconstruction with one site a branchlet, as `read_cell` does."""
    return read_cell(path)
