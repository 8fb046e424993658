"""From the tables and trees that users bring to the form that the sampler works on."""

from .newick import write_newick
from .phylogeny import random_tree, read_tree
from .prepare import prepare_study

__all__ = ["prepare_study", "random_tree", "read_tree", "write_newick"]
