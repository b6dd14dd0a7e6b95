"""Pickles from the first release name this module, so it must keep exporting these classes."""

from dendrowave.model.trees import CayleyTree, Tree

__all__ = ["CayleyTree", "Tree"]
